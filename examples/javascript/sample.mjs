// Counts the words of the files that are named on the command line.
import { readFile } from "node:fs/promises"

class Tally {
  #counts = new Map()

  add(word) {
    this.#counts.set(word, (this.#counts.get(word) ?? 0) + 1)
  }

  *[Symbol.iterator]() {
    yield* [...this.#counts].sort(([, a], [, b]) => b - a)
  }
}

const tally = new Tally()
for (const path of process.argv.slice(2)) {
  const text = await readFile(path, { encoding: "utf8" })
  text.match(/\p{L}+/gu)?.forEach(word => tally.add(word.toLowerCase()))
}

for (const [word, count] of tally) console.log(`${`${count}`.padStart(7)} ${word}`)
