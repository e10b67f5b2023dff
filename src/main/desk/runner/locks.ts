import { KeyLockedError, messageOf } from '../../../shared/errors.ts';
import type { Desk } from '../model/desk.ts';

/** A keystore that this process could not open. If it is not locked, its file is missing or wrong. */
export type Unopened = { account: string; isLocked: boolean; message: string };

/**
 * Wraps a desk to collect each keystore that its work cannot open. Work that can go on without
 * the key turns the error into a sentence, so it has to be caught at its source.
 */
export function noticingKeys(desk: Desk): { desk: Desk; unopened: Unopened[] } {
  const { keyring } = desk;
  const unopened: Unopened[] = [];

  const open: typeof keyring.open = (account, stored) =>
    keyring.open(account, stored).catch((error: unknown) => {
      const isLocked = error instanceof KeyLockedError;
      unopened.push({ account, isLocked, message: messageOf(error) });
      throw error;
    });
  return { desk: { ...desk, keyring: { ...keyring, open } }, unopened };
}
