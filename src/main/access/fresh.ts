import { RefusedError } from '../../shared/errors.ts';
import { LOCAL_USER } from './local.ts';
import type { Principal } from './principal.ts';

const FRESH_MS = 5 * 60_000;

/** A screen responds by asking for a passkey or a code, and then repeats the call. */
export class StepUpError extends RefusedError {}

/** For an act that an unattended browser, or a stolen cookie, must not be enough for. */
export function requireFresh({ id, kind, verifiedAt }: Principal, now: Date): void {
  if (id === LOCAL_USER.id) return;
  if (verifiedAt && now.getTime() - verifiedAt.getTime() <= FRESH_MS) return;

  throw new StepUpError(
    kind === 'token'
      ? 'This needs a fresh passkey or code, which a token cannot give. Do it in a browser.'
      : 'This needs a fresh passkey or code. Confirm that it is you, and try again.',
  );
}
