import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { type Handle, type Library, libraryAt } from './library.ts';

export type Token = { module: string; token: string; pin: string };
export type Session = { library: Library; handle: Handle };

const CKF_SERIAL_SESSION = 4;
const CKU_USER = 1;

/**
 * A login is shared by the whole process. A token locks after a few wrong PINs, so a refused PIN is
 * never tried again.
 */
const sessions = new Map<string, Session>();
const refusedPins = new Set<string>();

/** A session that fails is dropped, so that a token which was unplugged is found again. */
export function withSession<T>(token: Token, work: (session: Session) => T): T {
  const id = JSON.stringify([token.module, token.token]);

  try {
    const session = sessions.get(id) ?? logIn(token);
    sessions.set(id, session);
    return work(session);
  } catch (error) {
    if (error instanceof RefusedError || error instanceof UnavailableError) throw error;

    const failed = sessions.get(id);
    sessions.delete(id);
    if (failed) close(failed);
    throw new UnavailableError(`The token ${quoted(token.token)} failed (${messageOf(error)}).`);
  }
}

function logIn({ module, token, pin }: Token): Session {
  const attempt = JSON.stringify([module, token, pin]);
  const refused = new RefusedError(
    `The token ${quoted(token)} refused the PIN, or has locked it. Correct it in Settings, ` +
      'or correct WAYBILL_PKCS11_PIN and start Waybill again.',
  );
  if (refusedPins.has(attempt)) throw refused;

  const library = libraryAt(module);
  const slot = library
    .C_GetSlotList(true)
    .find((each) => library.C_GetTokenInfo(each).label.trimEnd() === token);
  if (!slot) throw new UnavailableError(`There is no token ${quoted(token)}. Is it plugged in?`);

  const session = { library, handle: library.C_OpenSession(slot, CKF_SERIAL_SESSION) };
  try {
    library.C_Login(session.handle, CKU_USER, pin);
  } catch (error) {
    if (messageOf(error) === 'CKR_USER_ALREADY_LOGGED_IN') return session;

    close(session);
    if (!messageOf(error).startsWith('CKR_PIN_')) throw error;
    refusedPins.add(attempt);
    throw refused;
  }
  return session;
}

function close({ library, handle }: Session): void {
  try {
    library.C_CloseSession(handle);
  } catch {
    // The session was lost when its token was removed.
  }
}
