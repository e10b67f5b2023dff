/** The request was refused, and nothing was done. Retrying it unchanged will not help. */
export class RefusedError extends Error {
  override readonly name: string = 'RefusedError';
}

/** A person declined on a device. It must never be retried automatically. */
export class DeclinedError extends RefusedError {}

/** A node or service gave no usable answer. That proves nothing, and trying again may help. */
export class UnavailableError extends Error {
  override readonly name: string = 'UnavailableError';
}

/** A keystore is locked. A screen responds by offering to unlock `account`. */
export class KeyLockedError extends UnavailableError {
  readonly account: string;

  constructor(account: string) {
    super(
      `The key of "${account}" is locked. Unlock it with its passphrase, or set ` +
        'WAYBILL_PASSPHRASE. An approved batch then goes on.',
    );
    this.account = account;
  }
}

const PENDING = 'Waiting for Fireblocks to sign';

/** A signer has the request, and its people have yet to answer. Asking again finds that request. */
export class SignaturePendingError extends UnavailableError {
  constructor(request: string) {
    super(`${PENDING} ${request}. Approve or reject it there.`);
  }
}

/** For a failure of which only the message was kept. */
export function isSignaturePending(failure: string): boolean {
  return failure.includes(PENDING);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Runs work that a node, a service or config.json may block, and returns the reason if one does.
 * Any other error is a bug, and still throws.
 */
export async function orFailure<T>(work: () => Promise<T>): Promise<T | { failure: string }> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof UnavailableError || error instanceof RefusedError) {
      return { failure: error.message };
    }
    throw error;
  }
}

/** As `orFailure`, for work that has no result. */
export async function failureIn(work: () => Promise<unknown>): Promise<string | null> {
  return (await orFailure(() => work().then(() => ({ failure: null })))).failure;
}
