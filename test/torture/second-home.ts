// A second home on the round's account, which pays one of its files at the same time as the first.
import type { Api } from '../../src/main/api/client.ts';
import type { TransferView } from '../../src/shared/views.ts';
import type { TonDesk } from '../support/ton-desk.ts';

export type Home = { path: string; api: Api };

const RESENDS_PER_HOME = 4;

/** Its operator vouches for all that the account has paid so far, which holds none of the file's rows. */
export async function openSecondHome(desk: TonDesk): Promise<Home> {
  const { path, api } = desk.newHome();
  await api.history.acknowledge();
  return { path, api };
}

/** Without those that it found, which are another home's. */
export async function ownTransfers({ api }: Home): Promise<TransferView[]> {
  return (await api.transfers.list({})).transfers.filter(({ found }) => !found);
}

/** Does as the desk advises after a clash: recovers the history, and resends some of what failed. */
export async function recoverAndResend(home: Home, count: (what: string) => void): Promise<void> {
  const { api } = home;
  await api.history.recover({});

  const transfers = await ownTransfers(home);
  const unsigned = transfers.filter(({ status }) => status === 'planned');
  for (const batch of new Set(unsigned.map(({ batch }) => batch)))
    await api.batches.discard({ batch });

  for (const transfer of transfers.filter(isResendable).slice(0, RESENDS_PER_HOME)) {
    const planned = await api.transfers.resend(transfer).catch((error) => {
      if (!/same terms was found/.test(error.message)) throw error;
      count('resend refused for a found payment');
    });
    if (!planned?.batch) continue;

    const { id: batch, review } = planned.batch;
    if (review.errors.length > 0) await api.batches.discard({ batch });
    else {
      await api.batches.approve({ batch, digest: review.digest });
      await api.sync({});
      count('resent after a clash');
    }
  }
}

function isResendable({ status, canResend }: TransferView): boolean {
  return status === 'failed' && canResend;
}
