import { formatMoney, parseAmount, sum } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { shortfallOf } from '../../../shared/funds.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import type {
  Position,
  WithdrawalPreview,
  WithdrawalRequest,
  WithdrawalView,
} from '../../../shared/positions.ts';
import { listed } from '../../../shared/words.ts';
import type { Call } from '../../chains/evm/call.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import { readTokenTransfers } from '../../chains/evm/logs.ts';
import { withdrawFromPool } from '../../chains/evm/markets/aave.ts';
import { redeemShares, withdrawAssets } from '../../chains/evm/markets/vault.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { gasCostOf } from '../../chains/evm/outbox/costs.ts';
import { evmPayload } from '../../chains/evm/outbox/payload.ts';
import { gasLimitFor, readQueue, type Unsigned } from '../../chains/evm/outbox/sign.ts';
import { runSimulation } from '../../chains/evm/simulate.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Payload } from '../../chains/outbox.ts';
import type { Transaction, Withdrawal } from '../../journal/model/records.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import { withdrawalById } from '../../journal/queries/withdrawals.ts';
import { type Desk, failingFast } from '../model/desk.ts';
import { openDirectory } from '../payouts/actions/directory.ts';
import { signAndSend } from '../sending/sign-and-send.ts';
import { refresh } from '../tracking/refresh.ts';
import { readPositions } from './list.ts';

type Prepared = { preview: WithdrawalPreview; payload: Payload; withdrawal: Withdrawal };

const WITHDRAWAL_GAS = 1_000_000n;
const SEND_WITHIN_SECONDS = 86_400;

export async function previewWithdrawal(
  desk: Desk,
  request: WithdrawalRequest,
): Promise<WithdrawalPreview> {
  return (await prepare(desk, request)).preview;
}

/**
 * The account calls the market directly and pays itself, so it needs no runner and no allowance.
 */
export async function withdraw(
  desk: Desk,
  request: WithdrawalRequest,
  nonce: number,
): Promise<WithdrawalView> {
  const { preview, payload, withdrawal } = await prepare(desk, request);
  if (preview.nonce !== nonce) {
    throw new RefusedError(
      'The account has signed something since this was simulated, perhaps this very withdrawal. Look again.',
    );
  }

  const [id] = await signAndSend(desk, payload, (transaction) => [
    { kind: 'transaction_withdraws', transaction, withdrawal },
  ]);
  return viewWithdrawal(desk, must(id));
}

export async function viewWithdrawal(
  { journal: { db }, chains }: Desk,
  id: string,
): Promise<WithdrawalView> {
  const [[transaction], withdrawal] = [
    await transactionsById<Transaction>(db, [id]),
    await withdrawalById(db, id),
  ];
  if (!transaction || !withdrawal)
    throw new RefusedError(`No withdrawal has the id ${quoted(id)}.`);

  const { chain, account, outcome } = transaction;
  const view = { id, chain, account, tx: outcome?.hash ?? null, received: null };
  if (outcome?.result !== 'succeeded') return { ...view, status: outcome ? 'failed' : 'sending' };

  const snapshot = await chains.views()(transaction);
  const { address, token, decimals } = await openDirectory(snapshot).token(withdrawal.asset);
  const logs = await readTokenTransfers(snapshot, {
    tokens: [address],
    side: 'to',
    holders: [account],
    blocks: [outcome.block],
  });

  const amount = sum(logs.map((log) => (log.tx === outcome.hash ? log.amount : 0n)));
  return { ...view, status: 'withdrawn', received: { amount, token, decimals } };
}

async function prepare(desk: Desk, request: WithdrawalRequest): Promise<Prepared> {
  await refresh(failingFast(desk));
  const views = desk.chains.views();
  const { positions, troubles: failures } = await readPositions(desk, views);

  const position = pickPosition(positions, request, failures);
  if (position.withdrawing)
    throw new RefusedError('A withdrawal from this position is still waiting for a block.');

  const { address: account, asset, receipt, value } = position;
  const chain = await views(position);
  const call = await callFor(chain, position, request.amount);

  const watch = [{ holder: account, token: asset, expected: null }];
  const result = must(
    (
      await runSimulation(chain, [
        { from: account, storage: [], setup: [], call, gas: WITHDRAWAL_GAS, watch },
      ])
    )[0],
  );
  if (result.state === 'unavailable')
    throw new UnavailableError(`The node of ${chain.name} cannot simulate the withdrawal.`);
  if (result.state === 'reverted')
    throw new RefusedError(`The withdrawal would fail: ${result.reason}.`);

  const queue = await readQueue(desk.journal.db, chain, account);
  const sendBy = chain.head.time + SEND_WITHIN_SECONDS;
  const unsigned: Unsigned[] = [
    {
      ...call,
      purpose: 'withdraw',
      gas: gasLimitFor(chain, result.gas),
      sendBy,
      transfers: [],
    },
  ];

  const gas = await gasCostOf(queue, unsigned);
  const [shortfall] = shortfallOf(gas, gas.balance);
  if (shortfall) throw new RefusedError(shortfall.message);

  const amount = must(result.changes[0]).delta;
  return {
    preview: { position, amount, gas, nonce: queue.next },
    payload: evmPayload(desk, queue, unsigned),
    withdrawal: { account, chainId: chain.config.id, asset, receipt, amount, worth: value },
  };
}

function pickPosition(
  positions: readonly Position[],
  request: WithdrawalRequest,
  failures: readonly string[],
): Position {
  const keys = ['market', 'account', 'chain', 'token'] as const;
  const [only, ...others] = positions.filter((position) =>
    keys.every(
      (key) => (request[key] ?? position[key]).toLowerCase() === position[key].toLowerCase(),
    ),
  );

  if (!only && failures[0]) throw new UnavailableError(failures[0]);
  if (!only) throw new RefusedError(`There is no such position in ${quoted(request.market)}.`);
  if (others.length === 0) return only;

  const named = [only, ...others].map(
    ({ account, token, chain }) => `${account}'s ${token} on ${chain}`,
  );
  throw new RefusedError(`Say which position, by account, token or chain: ${listed(named)}.`);
}

async function callFor(chain: Snapshot, position: Position, text: string): Promise<Call> {
  const { kind, market, address, asset, receipt, decimals, value } = position;
  const amount = text.toLowerCase() === 'all' ? 'all' : orRefuse(parseAmount(text, decimals));
  if (amount !== 'all' && amount > value) {
    throw new RefusedError(
      `The position is worth only ${formatMoney({ ...position, amount: value })}.`,
    );
  }

  if (kind === 'aave-v3')
    return withdrawFromPool(must(chain.config.markets[market]).address, asset, amount, address);
  if (amount !== 'all') return withdrawAssets(receipt, amount, address);

  const [shares] = await readAll(chain, [balanceOf(receipt, address)]);
  return redeemShares(receipt, must(shares), address);
}
