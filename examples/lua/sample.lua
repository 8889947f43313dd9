#!/usr/bin/env lua
--[==[ A queue, and a café that serves from it. ]] is not the end of this comment. ]==]
local Queue <const> = {}
Queue.__index = Queue

function Queue.new(...)
  return setmetatable({ first = 1, last = select("#", ...); ... }, Queue)
end

function Queue:pop()
  if self.first > self.last then return nil end
  self.first = self.first + 1
  return self[self.first - 1]
end

local function serve(queue)
  for guest in function() return queue:pop() end do
    print(("\u{2615} for %s"):format(guest) .. [[!]])
  end
end

serve(Queue.new("Ada", 'Zoë'))
