// The outbox of Tron and Solana. They have no nonce, so a wave is many transactions that are live at
// once, and a record's `nonce` only counts the journal's own.
import { sum } from '../../../shared/amount.ts';
import { type Group, must, zip } from '../../../shared/collections.ts';
import type { Draft } from '../../../shared/draft.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import { debitsOf, evaluateFunds, type Funds } from '../../../shared/funds.ts';
import {
  type ExpiringTransaction,
  latestAttempt,
  type Outcome,
  type SignedExpiring,
  type Unknown,
} from '../../journal/model/records.ts';
import { nextNonce, openTransactions, type Sender } from '../../journal/queries/transactions.ts';
import { accountAt, openSigner } from '../../signers/open.ts';
import type { SnapshotOn } from '../adapter.ts';
import type { FundingOn, Outbox, OutboxContext, Payload, Prepared } from '../outbox.ts';
import type { Driver, Unsigned } from './driver.ts';
import { checkCoin, checkHistory, firstOpenNonceOf } from './history.ts';
import { push } from './push.ts';
import { outcomeOf } from './receipts.ts';

/** A person confirms each one, and the first must not expire before the last is signed. */
const WAVE_ON_A_DEVICE = 5;

export function createOutbox<F extends ExpiringFamily>(driver: Driver<F>): Outbox<F> {
  /** What is signed and in no block yet counts as spent. */
  async function funds(
    context: OutboxContext,
    chain: SnapshotOn<F>,
    drafts: Group<Draft>,
  ): Promise<Funds> {
    const sender = senderOf(drafts);
    const pending = (await waitingOf(context, sender)).flatMap(({ payments }) => payments);
    const byToken = debitsOf(drafts);

    const balances = byToken.map(async ([{ from }]) => {
      const spoken = pending.filter(
        ({ token, from: payer }) => token === from.address && payer === sender.account,
      );
      return (
        (await driver.tokenBalance(chain, from.address, sender.account)) -
        sum(spoken.map(({ amount }) => amount))
      );
    });
    return evaluateFunds(zip(byToken, await Promise.all(balances)));
  }

  return {
    funds,

    async nextWave(context, drafts) {
      if ((await waitingOf(context, senderOf(drafts))).length > 0) return [];

      const { signer } = accountAt(context.config, drafts[0].plan.account);
      return signer.kind === 'ledger' ? drafts.slice(0, WAVE_ON_A_DEVICE) : drafts;
    },

    async prepare(context, chain, drafts) {
      const fundings = (await context.fund(drafts)).flatMap(({ fundings }) => fundings);
      return {
        ...(await prepareFundings(driver, context, chain, drafts[0].plan.account, fundings)),
        funds: await funds(context, chain, drafts),
      };
    },

    async prepareRefunds(context, chain, account, fundings) {
      const sender = { account, chainId: chain.config.id };
      await checkCoin(driver.receipts, context.journal, chain, sender);
      return prepareFundings(driver, context, chain, account, fundings);
    },

    history: (context, chain, account) => checkHistory(driver.receipts, context, chain, account),
    push: (context, chain, waiting) =>
      push(driver, context, chain, waiting as Group<ExpiringTransaction<F>>),
    outcomes: (chain, open) => readOutcomes(driver, chain, open as Group<ExpiringTransaction<F>>),
  };
}

/** Builds and prices transactions of one account, whether they pay transfers or refund them. */
async function prepareFundings<F extends ExpiringFamily>(
  driver: Driver<F>,
  context: OutboxContext,
  chain: SnapshotOn<F>,
  account: string,
  fundings: readonly FundingOn<F>[],
): Promise<Omit<Prepared, 'funds'>> {
  const { unsigned, gas, errors } = await driver.build(chain, account, fundings);
  return { gas, errors, payload: await payloadOf(driver, context, chain, account, unsigned) };
}

async function payloadOf<F extends ExpiringFamily>(
  driver: Driver<F>,
  context: OutboxContext,
  chain: SnapshotOn<F>,
  account: string,
  all: readonly Unsigned<F>[],
): Promise<Payload> {
  const sender = { account, chainId: chain.config.id };
  const first = await nextNonce(context.journal.db, sender);
  const idOf = (each: Unsigned<F>): string =>
    `${sender.chainId}:${account}:${first + all.indexOf(each)}`;

  return {
    isCurrent: async (db) => (await nextNonce(db, sender)) === first,

    async sign(labels) {
      // Another process may have signed a wave since this one was chosen, and an approval that is
      // signed now would overwrite that wave's.
      const open = await openOf(context, sender);
      if (labels.batch !== null && open.some(({ outcome }) => !outcome)) return [];
      // Or this very refund, whose id would be refused below. `isCurrent` has the caller start again.
      if ((await nextNonce(context.journal.db, sender)) !== first) return [];

      const signer = await openSigner(context, account);
      const firstOpenNonce = await firstOpenNonceOf(context.journal.db, chain, sender);
      const hashes = new Set(open.map((each) => latestAttempt(each).hash));
      const records: SignedExpiring<F>[] = [];

      for (const [index, each] of all.entries()) {
        const { after, ...content } = each;
        const order = { ...content, ...sender, nonce: first + index };
        const attempt = await driver.sign(chain, signer, order);

        // Two transactions with one id would be paid once, and both be called delivered.
        if (hashes.has(attempt.hash))
          throw new RefusedError(
            `Two transactions on ${chain.name} got the id ${attempt.hash}. Neither is sent.`,
          );
        hashes.add(attempt.hash);

        records.push({
          ...labels,
          ...order,
          id: idOf(each),
          chain: chain.name,
          since: chain.final.number,
          checked: chain.head.number,
          firstOpenNonce,
          ...(after && { after: idOf(after) }),
          attempts: [attempt],
        });
      }
      return records.map((signed) => ({
        signed: signed as SignedExpiring,
        transfers: signed.transfers,
      }));
    },
  };
}

async function readOutcomes<F extends ExpiringFamily>(
  driver: Driver<F>,
  chain: SnapshotOn<F>,
  open: Group<ExpiringTransaction<F>>,
): Promise<(Outcome | Unknown | null)[]> {
  const outcomes = zip(open, await driver.lookUp(chain, open)).map(async ([each, seen]) => {
    if (seen === 'now final') return { ...must(each.outcome), final: true };
    if (seen) return seen === 'unchanged' ? must(each.outcome) : outcomeOf(seen);
    if (!each.outcome) return null;

    // It was in a block. A replica that lags lacks it just as one does after a reorg, which mostly
    // takes it into another block. So only its death undoes it.
    const attempt = latestAttempt(each);
    const isUndone =
      (await driver.hasExpired(chain, attempt)) &&
      (await driver.deadAmong(chain, [each])).has(attempt.hash);
    return isUndone
      ? null
      : {
          failure: `The node of ${chain.name} does not show its transaction, which was in a block.`,
        };
  });
  return Promise.all(outcomes);
}

function senderOf([{ plan }]: Group<Draft>): Sender {
  return { account: plan.account, chainId: plan.from.chainId };
}

async function openOf(
  { journal }: OutboxContext,
  { account, chainId }: Sender,
): Promise<ExpiringTransaction[]> {
  const open = await openTransactions(journal.db);
  return open.filter(
    (each) => each.account === account && each.chainId === chainId,
  ) as ExpiringTransaction[];
}

async function waitingOf(context: OutboxContext, sender: Sender): Promise<ExpiringTransaction[]> {
  return (await openOf(context, sender)).filter(({ outcome }) => !outcome);
}
