import { ORPCError } from '@orpc/client';
import { RefusedError } from '../../shared/errors.ts';

export type Explanation = { cause: string; advice: string; retry: boolean };

const NOTHING_MOVED = 'This moved no money.';
const MAY_HAVE_MOVED =
  'It may have gone ahead all the same. Trying again is safe: nothing is ever sent twice.';

/** Says what happened, whether money moved, and what to do. `spends` marks a call that signs. */
export function explainFailure(error: Error, spends: boolean): Explanation {
  const code = error instanceof ORPCError ? error.code : null;
  const money = spends ? MAY_HAVE_MOVED : `${NOTHING_MOVED} Try again in a moment.`;

  if (code === 'REFUSED' || error instanceof RefusedError) {
    return { cause: error.message, advice: NOTHING_MOVED, retry: false };
  }
  if (code === 'UNAUTHORIZED' || code === 'FORBIDDEN') {
    return {
      cause: 'This page lacks the key that Waybill made when it started.',
      advice: `${NOTHING_MOVED} Open the address that Waybill printed in the terminal.`,
      retry: false,
    };
  }
  if (code === null) {
    const cause = `Waybill did not answer (${error.message}). Check that it is still running.`;
    return { cause, advice: money, retry: true };
  }
  return { cause: error.message, advice: money, retry: true };
}
