// litesvm is native and optional, and has no binary for Windows. It is loaded from node_modules and
// never bundled. Its public entry would load a second copy of @solana/kit, so the binding is used.
import { createRequire } from 'node:module';
import type * as Binding from 'litesvm/dist/internal.js';

const BINDING = 'litesvm/dist/internal.js';

export const NO_SOLANA = `The practice network runs without Solana, because litesvm has no binary here (${process.platform}, ${process.arch}).`;

const load = createRequire(import.meta.url);

/** Looks for the binary without loading it. */
export function hasLitesvm(): boolean {
  const name = `litesvm-${process.platform}-${process.arch}`;

  return [name, `${name}-gnu`, `${name}-musl`].some((candidate) => {
    try {
      createRequire(load.resolve(BINDING)).resolve(candidate);
      return true;
    } catch {
      return false;
    }
  });
}

export function loadLitesvm(): typeof Binding {
  return load(BINDING);
}
