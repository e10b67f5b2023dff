import { KeyLockedError } from '../../../shared/errors.ts';
import type { Desk } from '../model/desk.ts';

/**
 * Wraps a desk to collect each `KeyLockedError` that its work meets. Work that can go on without
 * the key turns the error into a sentence, so it has to be caught at its source.
 */
export function noticingLocks(desk: Desk): { desk: Desk; locks: KeyLockedError[] } {
  const { keyring } = desk;
  const locks: KeyLockedError[] = [];

  const open: typeof keyring.open = (name, stored) =>
    keyring.open(name, stored).catch((error: unknown) => {
      if (error instanceof KeyLockedError) locks.push(error);
      throw error;
    });
  return { desk: { ...desk, keyring: { ...keyring, open } }, locks };
}
