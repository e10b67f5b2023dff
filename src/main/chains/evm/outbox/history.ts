import type { Address } from 'viem';
import type { Checkpoint } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import {
  authorizationsOf,
  coinHistoryOf,
  signedHashes,
} from '../../../journal/queries/transactions.ts';
import { findAccount } from '../../../signers/open.ts';
import type { OutboxContext } from '../../outbox.ts';
import { coinGap, type History, unknownHistory } from '../../outbox.ts';
import { readTokenTransfers, type TokenTransfer } from '../logs.ts';
import { unlessRefused } from '../node.ts';
import { readNonce, type Snapshot } from '../snapshot.ts';
import { findUses } from './once.ts';
import { countUnknown, inspectUnknown, readNonces } from './unknown-nonces.ts';

/** Beyond this, unknown transactions are not searched, and are assumed to include payments. */
export const LONGEST_SEARCH_BLOCKS = 100_000;

export const CHECKPOINT_EVERY_BLOCKS = 1_000;

export async function checkEvmHistory(
  { journal, config }: OutboxContext,
  chain: Snapshot,
  account: Address,
): Promise<History> {
  const sender = { account, chainId: chain.config.id };
  const nonces = await readNonces(journal.db, chain, account);
  const { mined, pending, checked, since, uses } = nonces;

  const unknown = countUnknown(nonces, pending);
  const isNear = chain.head.number - since.block <= LONGEST_SEARCH_BLOCKS;
  // An authorization pays without using a nonce, so for such an account only token logs can tell.
  const permits = findAccount(config, account)?.permits === true;

  const searchable =
    unknown === 0 ? isNear || checked !== null : isNear && unknown === countUnknown(nonces, mined);
  const logsAreClear =
    (unknown === 0 && !permits) ||
    (searchable && !(await paidUnseen(journal.db, chain, account, since)));

  // A log can show a payment, but the lack of one does not show that a nonce was harmless.
  const {
    suspect = null,
    harmless = {},
    coinPaid = [],
  } = logsAreClear && unknown > 0 ? await inspectUnknown(journal.db, chain, account, nonces) : {};

  const seen = { ...sender, nonce: pending, block: chain.head.number };
  if (!logsAreClear || suspect) {
    const message = unknownHistory(account, chain.name, unknown || null);
    return { behind: { account, chain: chain.name, message, checkpoint: seen } };
  }

  const { isUnread, paid, unrecovered } = await coinHistoryOf(journal.db, sender);
  const fresh = coinPaid.filter(({ tx }) => !paid.some((each) => each.tx === tx));

  // Their hashes are kept, since the node will soon drop the state that led to them.
  if (Object.keys(harmless).length + fresh.length > 0)
    await journal.record([
      { kind: 'history_checked', checkpoint: since, harmless, coinPaid: fresh },
    ]);
  else if (!checked) await journal.record([{ kind: 'history_checked', checkpoint: since }]);

  if (chain.final.number > since.block + CHECKPOINT_EVERY_BLOCKS) {
    const nonce = await unlessRefused(readNonce(chain, account, chain.final.number));
    const settled = (end: number): boolean => uses.every((use) => use.nonce >= end || use.outcome);

    if (nonce !== null && nonce >= since.nonce && settled(nonce)) {
      const checkpoint = { ...sender, nonce, block: chain.final.number };
      await journal.record([{ kind: 'history_checked', checkpoint }]);
    }
  }
  const lacking = [...unrecovered, ...fresh];
  return {
    behind: null,
    nextNonce: pending,
    ...((isUnread || lacking.length > 0) && {
      coinBehind: coinGap(chain, seen, isUnread ? [] : lacking),
    }),
  };
}

/** Whether tokens have left the account in a transaction that the journal never signed. */
async function paidUnseen(
  db: Db,
  chain: Snapshot,
  account: Address,
  since: Checkpoint,
): Promise<boolean> {
  const outflows = await readTokenTransfers(chain, {
    tokens: Object.values(chain.config.tokens).map(({ address }) => address),
    side: 'from',
    holders: [account],
    after: since.block,
  });

  const hashes = await signedHashes(db, since);
  const wasOurs = await takenByMessages(db, chain, account);
  return outflows.some(
    (outflow) => outflow.amount > 0n && !hashes.has(outflow.tx) && !wasOurs(outflow),
  );
}

/**
 * Returns whether a journalled authorization explains an outflow. Each explains one outflow, not
 * its whole transaction, in which a solver may have used others that the journal has lost.
 */
async function takenByMessages(
  db: Db,
  chain: Snapshot,
  account: Address,
): Promise<(outflow: TokenTransfer) => boolean> {
  const authorizations = await authorizationsOf(db, { account, chainId: chain.config.id });

  // One that was used a moment ago has no outcome yet, and a reorg may have moved another.
  const unsettled = authorizations.filter(({ outcome }) => !outcome?.final);
  const uses = await findUses(chain, account, unsettled);

  const keys = authorizations.flatMap((authorization) => {
    const { content, outcome } = authorization;
    const tx = outcome?.final ? outcome.hash : uses.get(authorization)?.tx;
    return content.kind === 'message' && tx ? [tx, content.token, content.amount].join() : [];
  });
  const unclaimed = Map.groupBy(keys, (key) => key);

  return ({ tx, address, amount }) =>
    unclaimed.get([tx, address, amount].join())?.pop() !== undefined;
}
