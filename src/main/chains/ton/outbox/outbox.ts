import { sum } from '../../../../shared/amount.ts';
import { type Group, must, unique, zip } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { NATIVE_TON, TON_COIN } from '../../../../shared/families/ton-address.ts';
import { debitsOf, evaluateFunds, type Funds, nativeFeesOf } from '../../../../shared/funds.ts';
import type { SignedOnTon, TonTransaction } from '../../../journal/model/records.ts';
import { nextNonce, transactionsFrom } from '../../../journal/queries/transactions.ts';
import { accountAt, openSigner } from '../../../signers/open.ts';
import type { Outbox, OutboxContext, Payload } from '../../outbox.ts';
import { historyOf } from '../history.ts';
import { readState, type TonSnapshot } from '../snapshot.ts';
import { balanceOn } from '../tokens.ts';
import { MESSAGES_PER_SIGNATURE } from '../wallets.ts';
import { findUnknown } from './history.ts';
import { fateOf } from './outcome.ts';
import { fateOfRequest, isRequest } from './request.ts';
import { pushMessage } from './send.ts';
import {
  type OutgoingMessages,
  packMessages,
  signAttempt,
  signPack,
  type TonAccount,
  walletFeesOf,
} from './sign.ts';
import { pushRequest, requestFor } from './wallet-app.ts';

/** About as many bridge operations as fit in an external message. */
const LARGEST_WAVE = 110;

/** A wallet has one signature live at a time, whichever batch it is for. A wave is that signature. */
export const tonOutbox: Outbox<'ton'> = {
  async nextWave(context, drafts) {
    const { latest } = await tailOf(context, drafts);
    const most = Math.min(accountOf(context, drafts).mostMessages, LARGEST_WAVE);
    return latest && !latest.outcome ? [] : drafts.slice(0, most);
  },

  funds: (_context, chain, drafts) => readFunds(chain, drafts),

  async prepare(context, chain, drafts) {
    const account = accountOf(context, drafts);
    const consignments = (await context.fund(drafts)).flatMap(({ fundings }) => fundings);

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
      payload: await payloadOf(context, chain, drafts, must(packs[0])),
    };
  },

  async push(context, chain, waiting) {
    for (const each of waiting) {
      await (isRequest(each) ? pushRequest : pushMessage)(context, chain, each);
    }
  },

  outcomes: (chain, open) =>
    Promise.all(
      open.map(async (each) => {
        const fate = await (isRequest(each) ? fateOfRequest : fateOf)(chain, each);
        return typeof fate === 'object' ? fate : null;
      }),
    ),

  // A snapshot reads the wallet's state once, so the seqno that is signed is the one that was checked.
  history: async (context, chain, account) => ({
    behind: await findUnknown(context, chain, account),
  }),
};

async function payloadOf(
  context: OutboxContext,
  chain: TonSnapshot,
  drafts: Group<Draft>,
  pack: Group<OutgoingMessages>,
): Promise<Payload> {
  const account = accountOf(context, drafts);
  const { nonce, latest } = await tailOf(context, drafts);

  return {
    async sign(labels) {
      if (latest && !latest.outcome) return [];

      const signed = await signPack(
        chain,
        async (order) =>
          account.app
            ? requestFor(context, chain, account.address)
            : signAttempt(chain, (await openSigner(context, account.address)).ton, order),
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
    isCurrent: async (db) =>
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

  // A request is recognised only by its messages, so the last one's must not be mistaken for the
  // next one's.
  const history = await historyOf(chain, account, BigInt(since));
  return !history.some(({ hash }) => hash === outcome?.hash);
}

async function tailOf(
  { journal: { db } }: OutboxContext,
  [{ plan }]: Group<Draft>,
): Promise<{ nonce: number; latest: TonTransaction | undefined }> {
  const sender = { account: plan.account, chainId: plan.from.chainId };
  const nonce = await nextNonce(db, sender);
  return { nonce, latest: (await transactionsFrom<TonTransaction>(db, sender, nonce - 1)).at(-1) };
}

function accountOf(
  { config }: OutboxContext,
  [{ plan }]: Group<Draft>,
): TonAccount & { app: boolean; mostMessages: number } {
  const { ton, name, signer } = accountAt(config, plan.account);
  if (!ton) throw new RefusedError(`The account ${name} has no wallet on TON.`);

  const app = signer.kind === 'tonconnect';
  const most = MESSAGES_PER_SIGNATURE[ton.wallet];
  return { ...ton, app, mostMessages: app ? Math.min(most, signer.maxMessages) : most };
}

/** For an NFT collection, the balance is how many of the items to be sent the account owns. */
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
