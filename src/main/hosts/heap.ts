/** With fewer transfers, a command ends before its garbage matters. */
const MANY_TRANSFERS = 500;

let isTight = false;

/**
 * On a machine with much memory, V8 lets garbage grow to several times what is in use. For a large
 * batch that is most of a gigabyte, so it is told to collect sooner. Small batches skip this, since
 * changing V8's flags makes it recompile whatever is loaded afterwards.
 */
export function fitHeapTo(transfers: number): void {
  if (isTight || transfers < MANY_TRANSFERS) return;

  isTight = true;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  // In so small a nursery, the helper threads cost more CPU than they save time.
  setFlagsFromString('--no-parallel-scavenge');
}
