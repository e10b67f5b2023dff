import { sum } from '../../../../../shared/amount.ts';
import { type Group, must, unique, zip } from '../../../../../shared/collections.ts';
import { RefusedError, UnavailableError } from '../../../../../shared/errors.ts';
import { NATIVE_TON, TON_COIN } from '../../../../../shared/families/ton-address.ts';
import { historyOf } from '../../../../chains/ton/history.ts';
import { fateOf } from '../../../../chains/ton/outbox/outcome.ts';
import { fateOfRequest, isRequest } from '../../../../chains/ton/outbox/request.ts';
import { pushMessage } from '../../../../chains/ton/outbox/send.ts';
import {
  type OutgoingMessages,
  packMessages,
  signAttempt,
  signPack,
  type TonAccount,
  walletFeesOf,
} from '../../../../chains/ton/outbox/sign.ts';
import { readState, type TonSnapshot } from '../../../../chains/ton/snapshot.ts';
import { balanceOn } from '../../../../chains/ton/tokens.ts';
import { MESSAGES_PER_SIGNATURE } from '../../../../chains/ton/wallets.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { SignedOnTon, TonAttempt, TonTransaction } from '../../../../journal/model/records.ts';
import { nextNonce, transactionsFrom } from '../../../../journal/queries/transactions.ts';
import { accountAt, openSigner } from '../../../../signers/open.ts';
import type { Desk } from '../../../model/desk.ts';
import type { Draft } from '../../../model/draft.ts';
import { debitsOf, evaluateFunds, type Funds, nativeFeesOf } from '../../../model/funds.ts';
import { byRoute, openRail } from '../../../model/rail-context.ts';
import type { Payload, Sender } from '../sender.ts';
import { findUnknown } from './history.ts';
import { renew } from './renew.ts';
import { pushRequest, requestFor } from './wallet-app.ts';

/** About as many bridge operations as fit in an external message. */
const LARGEST_WAVE = 110;

/** A wallet has one signature live at a time, whichever batch it is for. A wave is that signature. */
export const tonSender: Sender = {
  async nextWave(desk, drafts) {
    const { latest } = await tailOf(desk, drafts);
    const most = Math.min(accountOf(desk, drafts).mostMessages, LARGEST_WAVE);
    return latest && !latest.outcome ? [] : drafts.slice(0, most);
  },

  funds: async (_desk, views, drafts) => readFunds(await views.ton(drafts[0].plan.from), drafts),

  async prepare(desk, views, drafts) {
    const [chain, account] = [await views.ton(drafts[0].plan.from), accountOf(desk, drafts)];
    const consignments: OutgoingMessages[] = [];
    for (const group of byRoute(drafts)) {
      const { rail, context } = await openRail(desk, views, group);
      consignments.push(...((await rail.fund(context, group)) as OutgoingMessages[]));
    }

    const packs = packMessages(account.mostMessages, consignments);
    const tolls = nativeFeesOf(drafts);
    const sent = sum(
      debitsOf(drafts)
        .flat()
        .map(({ from, spend }) => (from.address === NATIVE_TON ? spend : 0n)),
    );

    const gas = {
      chain: chain.name,
      ...TON_COIN,
      amount: walletFeesOf(packs) + sum(tolls.map(({ amount }) => amount)),
      tolls,
      gas: 0n,
      balance: (await readState(chain, account.address)).balance - sent,
      signatures: packs.length,
    };
    return {
      funds: await readFunds(chain, drafts),
      gas,
      errors: [],
      payload: await payloadOf(desk, chain, drafts, must(packs[0])),
    };
  },

  async push(desk, views, waiting: Group<TonTransaction>) {
    for (const each of waiting) {
      const chain = await views.ton(each);
      const signAgain = async (): Promise<TonAttempt> =>
        signAttempt(chain, (await openSigner(desk, each.account)).ton, each);

      if (isRequest(each)) await pushRequest(desk, chain, each);
      else await pushMessage(desk.journal, chain, () => renew(desk, each, signAgain), each);
    }
  },

  outcomes: (views: ChainViews, open: Group<TonTransaction>) =>
    Promise.all(
      open.map(async (each) => {
        const fate = await (isRequest(each) ? fateOfRequest : fateOf)(await views.ton(each), each);
        return typeof fate === 'object' ? fate : null;
      }),
    ),

  // A snapshot reads the wallet's state once, so the seqno that is signed is the one that was checked.
  history: async (desk, views, chain, account) => ({
    behind: await findUnknown(desk, await views.ton({ chain }), account),
  }),
};

async function payloadOf(
  desk: Desk,
  chain: TonSnapshot,
  drafts: Group<Draft>,
  pack: Group<OutgoingMessages>,
): Promise<Payload> {
  const account = accountOf(desk, drafts);
  const { nonce, latest } = await tailOf(desk, drafts);

  return {
    async sign(labels) {
      if (latest && !latest.outcome) return [];

      const signed = await signPack(
        chain,
        async (order) =>
          account.app
            ? requestFor(desk, chain, account.address)
            : signAttempt(chain, (await openSigner(desk, account.address)).ton, order),
        account,
        pack,
        { ...labels, nonce },
      );
      if (latest && (await lacks(chain, latest, signed))) {
        throw new UnavailableError(
          `The node of ${chain.name} is behind: it lacks the wallet's last message.`,
        );
      }
      return [{ signed, transfers: pack.map(({ transfer }) => transfer) }];
    },
    stands: async (db) =>
      (await nextNonce(db, { account: account.address, chainId: chain.config.id })) === nonce,
  };
}

/** Whether the node has yet to see the wallet's last order land. */
async function lacks(
  chain: TonSnapshot,
  latest: TonTransaction,
  next: SignedOnTon,
): Promise<boolean> {
  const { outcome, seqno, account, since } = latest;
  if (outcome?.result === 'cancelled') return false;
  if (!isRequest(latest)) return seqno !== null && next.seqno !== null && next.seqno <= seqno;

  // A request is known by its messages alone, so the last one's must not pass for the next one's.
  const history = await historyOf(chain, account, BigInt(since));
  return !history.some(({ hash }) => hash === outcome?.hash);
}

async function tailOf(
  { journal: { db } }: Desk,
  [{ plan }]: Group<Draft>,
): Promise<{ nonce: number; latest: TonTransaction | undefined }> {
  const sender = { account: plan.account, chainId: plan.from.chainId };
  const nonce = await nextNonce(db, sender);
  return { nonce, latest: (await transactionsFrom<TonTransaction>(db, sender, nonce - 1)).at(-1) };
}

function accountOf(
  { config }: Desk,
  [{ plan }]: Group<Draft>,
): TonAccount & { app: boolean; mostMessages: number } {
  const { ton, name, signer } = accountAt(config, plan.account);
  if (!ton) throw new RefusedError(`The account ${name} has no wallet on TON.`);

  const app = signer.kind === 'tonconnect';
  const most = MESSAGES_PER_SIGNATURE[ton.wallet];
  return { ...ton, app, mostMessages: app ? Math.min(most, signer.maxMessages) : most };
}

/** Of a collection, the account has as many as it owns of the different items that are to be sent. */
async function readFunds(chain: TonSnapshot, drafts: Group<Draft>): Promise<Funds> {
  const byToken = debitsOf(drafts);

  const balances = byToken.map(async (debits) => {
    const items = unique(debits.map(({ item }) => item));
    return sum(
      await Promise.all(
        items.map((item) =>
          balanceOn(chain, { asset: debits[0].from, item }, drafts[0].plan.account),
        ),
      ),
    );
  });
  return evaluateFunds(zip(byToken, await Promise.all(balances)));
}
