/**
 * Makes this thread remember the functions in WebAssembly's tables. An Emscripten build that is
 * optimised for size looks one up for each C++ call that may throw, and V8 is slow to answer.
 * Emscripten changes a table only from JavaScript, so `set` sees every change.
 */
export function cacheWasmTables(): void {
  const { prototype } = WebAssembly.Table;
  const { get, set } = prototype;
  const caches = new WeakMap<WebAssembly.Table, unknown[]>();

  prototype.get = function (index) {
    let cache = caches.get(this);
    if (!cache) {
      cache = new Array(this.length);
      caches.set(this, cache);
    }
    cache[index] ??= get.call(this, index);
    return cache[index];
  };

  prototype.set = function (...args) {
    caches.delete(this);
    set.apply(this, args);
  };
}
