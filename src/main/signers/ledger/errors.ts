import { DeclinedError, RefusedError, UnavailableError } from '../../../shared/errors.ts';

export type AppName = 'Ethereum' | 'Tron';

const PATH_FORBIDDEN = 0x6982;
const DECLINED = [0x6985, PATH_FORBIDDEN, 0x5501];
const LOCKED = [0x5515, 0x6b0c, 0x6804];
const WRONG_APP = [0x6511, 0x6d00, 0x6d02, 0x6e00, 0x6e01, 0x6700, 0x6a15];

export class WrongAppError extends RefusedError {
  constructor(app: AppName) {
    super(`The Ledger is not in its ${app} app. Open that app.`);
  }
}

/** The status word of an error of Ledger's libraries, or zero. */
export function statusOf(error: unknown): number {
  return (error as { statusCode?: number }).statusCode ?? 0;
}

/**
 * Both apps take the same request for an address. One that may not use the path can answer with a
 * status that also means declined. If nobody was asked it cannot mean that, and must pause no batch.
 */
export function inWrongApp(app: AppName, wasAsked: boolean): (error: unknown) => never {
  return (error) => {
    throw !wasAsked && statusOf(error) === PATH_FORBIDDEN ? new WrongAppError(app) : error;
  };
}

export function explained(error: unknown, app: AppName): Error {
  if (error instanceof RefusedError || error instanceof UnavailableError) return error;

  const status = statusOf(error);
  if (DECLINED.includes(status)) return new DeclinedError('It was declined on the Ledger.');
  if (LOCKED.includes(status)) return new RefusedError('The Ledger is locked. Enter its PIN.');
  if (WRONG_APP.includes(status)) return new WrongAppError(app);

  const { name } = error as Error;
  if (name.endsWith('PleaseEnableContractData')) {
    return new RefusedError('The Ledger refused the data. Check blind signing, or update its app.');
  }

  const code = status ? `status 0x${status.toString(16)}` : name;
  return new UnavailableError(
    `The Ledger gave no usable answer (${code}). Open its ${app} app again, or update it.`,
  );
}
