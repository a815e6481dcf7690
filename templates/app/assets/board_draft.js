// The draft that the board is editing. Each change states the number that was last seen.

import { ApiError, post } from "./api.js";

export class BoardDraft {
  // As the server last told it.
  status = null;
  #memory;

  // `select` lists the drafts. With none asked for, it is the one that this browser had last.
  constructor(term, user, select, asked) {
    Object.assign(this, { term, user, select });
    this.#memory = `draft ${user} ${term}`;
    const last = localStorage.getItem(this.#memory);
    this.choose(asked ?? (this.#has(last) ? last : ""));
  }

  choose(name) {
    if (!this.#has(name)) this.select.add(new Option(name, name), 1);
    this.name = this.select.value = name;
    localStorage.setItem(this.#memory, name);
  }

  async create(name) {
    const answer = await post("/api/drafts/create", { term: this.term, draft: name });
    this.choose(answer.draft);
    return answer;
  }

  async send(action, order = {}) {
    if (!this.name) await this.#start();
    const answer = await post(`/api/drafts/${action}`, { term: this.term, draft: this.name, expected: this.status.number, ...order });
    this.status.number = answer.number;
    return answer;
  }

  async #start() {
    const usual = `${this.user.split("@")[0].slice(0, 40)}'s draft`;
    let name = usual;
    for (let count = 2; this.#has(name); count++) name = `${usual} ${count}`;
    const { base } = await this.create(name);
    if (base !== this.status.version) throw new ApiError(`Nothing was done, because there is now a version ${base}. Here it is.`, 409);
  }

  #has(name) {
    return [...this.select.options].some((option) => option.value === name);
  }
}
