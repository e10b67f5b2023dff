import { RefusedError } from '../../shared/errors.ts';
import type { InboxItem } from '../../shared/inbox.ts';
import { useApi } from '../api/api.tsx';
import { type Action, useAction } from '../api/use-action.ts';

export type Decision = {
  approve: Action;
  /** Takes the account whose key signs. */
  sign: Action<string>;
  reject: Action<{ reason: string }>;
};

/** Each answers the plan that is on the screen, and is refused if the journal has another. */
export function useDecision({ batch: { id: batch }, digest }: InboxItem): Decision {
  const { approvals } = useApi();

  return {
    approve: useAction(() => approvals.approve.call({ batch, digest })),
    reject: useAction(({ reason }) => approvals.reject.call({ batch, digest, reason })),
    sign: useAction(async (account) => {
      const request = await approvals.request.call({ batch });
      if (request.message.plan !== `0x${digest}`)
        throw new RefusedError('The plan has changed since it was shown. Look it over again.');

      const signed = await approvals.sign.call({ text: JSON.stringify(request), account });
      await approvals.add.call({ text: JSON.stringify(signed) });
    }),
  };
}
