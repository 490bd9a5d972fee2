/** The usual hand-made multidict. It keeps neither the spelling nor the order across keys. */
class MapOfArrays {
  #lists = new Map();

  add(key, value) {
    const identity = key.toLowerCase();
    const list = this.#lists.get(identity);
    if (list === undefined) this.#lists.set(identity, [value]);
    else list.push(value);
  }

  get(key) {
    return this.#lists.get(key.toLowerCase())?.[0];
  }

  getAll(key) {
    return this.#lists.get(key.toLowerCase())?.slice() ?? [];
  }

  set(key, value) {
    this.#lists.set(key.toLowerCase(), [value]);
  }

  copy() {
    const copy = new MapOfArrays();
    for (const [identity, list] of this.#lists) copy.#lists.set(identity, list.slice());
    return copy;
  }

  delete(key) {
    return this.#lists.delete(key.toLowerCase());
  }
}

module.exports = { MapOfArrays };
