import { ORPCError } from '@orpc/client';
import type { ReactNode } from 'react';
import { Failure } from '../components/failure.tsx';
import { LockedNotice } from '../components/keys/locked-notice.tsx';

type Props = {
  error: Error | null;
  /** The signature is added to a batch here, which it may send. */
  spends?: boolean;
};

/** Why an approver's key did not sign, with the way to unlock it. */
export function NotSigned({ error, spends }: Props): ReactNode {
  const locked: unknown = error instanceof ORPCError && error.data?.locked;
  if (typeof locked !== 'string')
    return <Failure title="Your signature was not confirmed" error={error} spends={spends} />;
  return <LockedNotice name={locked}>Nothing was signed. Unlock it, and sign again.</LockedNotice>;
}
