"use strict";
const PAGE = 24;
const element = (id) => document.getElementById(id);
const { pieces, states } = JSON.parse(element("data").textContent);
const all = states.map((_, state) => state);
let listed = all;
let first = 0;

function show(position) {
  first = Math.max(0, position - (position % PAGE));
  const page = listed.slice(first, first + PAGE);
  element("shown").innerHTML = page.flatMap((state) => states[state].map((piece) => pieces[piece])).join("");
  element("range").textContent = page.length ? `${first + 1} to ${first + page.length} of ${listed.length}` : "none";
  element("previous").disabled = first === 0;
  element("next").disabled = first + PAGE >= listed.length;
}

function followLink() {
  const state = Number(/^#state-(\d+)$/.exec(location.hash)?.[1]);
  if (!(state in states)) return;
  listed = all;
  element("filter").value = "";
  show(state);
  element(`state-${state}`).classList.add("current");
  element(`state-${state}`).scrollIntoView();
}

function filter() {
  const text = element("filter").value.trim();
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const items = (state) => pieces[states[state][0]].replace(/<[^>]*>/g, "\n");
  listed = all.filter((state) => (/^\d+$/.test(text) ? state === Number(text) : items(state).includes(escaped)));
  show(0);
}

element("filter").addEventListener("input", filter);
element("previous").addEventListener("click", () => show(first - PAGE));
element("next").addEventListener("click", () => show(first + PAGE));
// A link to the state that the address already names changes no hash.
document.addEventListener("click", (event) => event.target.hash === location.hash && followLink());
addEventListener("hashchange", followLink);
show(0);
followLink();
