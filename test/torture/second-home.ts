// A second home on the round's account, which pays one of its files at the same time as the first.
import type { Hex } from 'viem';
import type { Api } from '../../src/main/api/client.ts';
import { nonceUses } from '../../src/main/journal/queries/transactions.ts';
import { PRACTICE_EVM_CHAINS } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import type { TonDesk } from '../support/ton-desk.ts';

export type Home = {
  path: string;
  api: Api;
  /** By EVM chain, the transactions of its journal that were mined. */
  signed?(): Promise<Record<string, Hex[]>>;
};

const RESENDS_PER_HOME = 4;

/** Its operator vouches for all that the account has paid so far, which holds none of the file's rows. */
export async function openSecondHome(desk: TonDesk): Promise<Home> {
  const { path, api, home } = desk.newHome();
  await api.history.acknowledge();

  async function signed(): Promise<Record<string, Hex[]>> {
    const { db } = (await home.open()).journal;
    const hashes: Record<string, Hex[]> = {};
    for (const [chain, { id: chainId }] of Object.entries(PRACTICE_EVM_CHAINS)) {
      const uses = await nonceUses(db, { account: desk.account, chainId }, 0);
      hashes[chain] = uses.flatMap(({ outcome }) => (outcome?.hash as Hex | undefined) ?? []);
    }
    return hashes;
  }
  return { path, api, signed };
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

  await resendSome(home, count, 'resent after a clash');
}

export async function resendSome(
  home: Home,
  count: (what: string) => void,
  tallied: string,
  isWanted: (transfer: TransferView) => boolean = () => true,
): Promise<void> {
  const { api } = home;
  const failed = (await ownTransfers(home)).filter(isResendable).filter(isWanted);

  for (const transfer of failed.slice(0, RESENDS_PER_HOME)) {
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
      count(tallied);
    }
  }
}

function isResendable({ status, canResend }: TransferView): boolean {
  return status === 'failed' && canResend;
}
