import { setFlagsFromString } from 'node:v8';

/** A command that has fewer in hand is over before its garbage matters. */
const MANY_TRANSFERS = 500;

let isTight = false;

/**
 * On a machine with much memory, V8 lets garbage grow to several times what is in use. For a large
 * batch that is most of a gigabyte, so there it is told to collect sooner. It is not told always,
 * since a change of flags makes it compile anew whatever is loaded afterwards.
 */
export function fitHeapTo(transfers: number): void {
  if (isTight || transfers < MANY_TRANSFERS) return;

  isTight = true;
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
}
