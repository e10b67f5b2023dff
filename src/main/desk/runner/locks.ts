import { KeyLockedError } from '../../../shared/errors.ts';
import type { Desk } from '../model/desk.ts';

/**
 * The same desk, and each locked key that its work then meets. Work turns an error into a sentence
 * wherever it can go on without the key, so the type has to be caught at its source.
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
