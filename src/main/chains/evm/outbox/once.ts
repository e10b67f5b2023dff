import {
  type AbiEvent,
  type Address,
  encodeFunctionData,
  type Hex,
  parseAbi,
  parseAbiItem,
  slice,
  toEventSelector,
} from 'viem';
import { grouped, lowest } from '../../../../shared/collections.ts';
import type { Authorization, Once } from '../../../journal/model/records.ts';
import { type Read, wordOf } from '../call.ts';
import { byView, findLogs } from '../find-logs.ts';
import { type Log, readLogs, readTokenTransfers } from '../logs.ts';
import type { Snapshot } from '../snapshot.ts';

const ABI = parseAbi([
  'function hasRun(address caller, bytes32 id) view returns (bool)',
  'function authorizationState(address authorizer, bytes32 nonce) view returns (bool)',
  'function nonceBitmap(address owner, uint256 word) view returns (uint256)',
]);

const CANCELLED = parseAbiItem(
  'event AuthorizationCanceled(address indexed authorizer, bytes32 indexed nonce)',
);
const EVENTS: AbiEvent[] = [
  parseAbiItem('event BatchRun(address indexed caller, bytes32 indexed id)'),
  parseAbiItem('event AuthorizationUsed(address indexed authorizer, bytes32 indexed nonce)'),
  CANCELLED,
];

const INVALIDATED = parseAbiItem(
  'event UnorderedNonceInvalidation(address indexed owner, uint256 word, uint256 mask)',
);

export type Use = Pick<Log, 'tx' | 'block'> & { cancels: boolean };

export function isUsed(account: Address, { kind, contract, id }: Once): Read<boolean> {
  const flag = (data: Hex, bit = 0n): Read<boolean> => ({
    to: contract,
    data,
    size: 32,
    decode: (answer) => ((wordOf(answer, 0) >> bit) & 1n) === 1n,
  });

  if (kind === 'permit2') {
    const args = [account, BigInt(id) >> 8n] as const;
    return flag(
      encodeFunctionData({ abi: ABI, functionName: 'nonceBitmap', args }),
      BigInt(id) & 0xffn,
    );
  }
  const functionName = kind === 'publisher' ? 'hasRun' : 'authorizationState';
  return flag(encodeFunctionData({ abi: ABI, functionName, args: [account, id] }));
}

/**
 * The unique ids that `account` has used in `contracts` since the block `after`. Permit2 logs none.
 */
export async function readUses(
  chain: Snapshot,
  account: Address,
  contracts: readonly Address[],
  after: number,
): Promise<(Log & { id: Hex | undefined })[]> {
  const topic = { position: 1, values: [account] } as const;
  const logs = await readLogs(chain, { addresses: contracts, events: EVENTS, topic, after });
  return logs.map((log) => ({ ...log, id: log.topics[2] }));
}

/** Where each of one account's authorizations was used, as far as the node shows. */
export async function findUses(
  chain: Snapshot,
  account: Address,
  authorizations: readonly Authorization[],
): Promise<Map<Authorization, Use>> {
  const { logged = [], silent = [] } = Object.groupBy(authorizations, ({ once }) =>
    once.kind === 'permit2' ? 'silent' : 'logged',
  );
  const after = lowest(authorizations.map(({ since }) => since));
  const uses = await findSignatures(chain, account, silent, after);

  const keyOf = ({ address, topics }: Log): string => `${address} ${topics[2]}`;
  const logs = await findLogs(chain, {
    addresses: logged.map(({ once }) => once.contract),
    events: EVENTS,
    topic: { position: 1, values: [account] },
    expected: logged.map(({ once, since }) => ({
      once,
      key: `${once.contract} ${once.id.toLowerCase()}`,
      after: since,
    })),
    keyOf,
    happened: byView(({ once }) => isUsed(account, once)),
  });
  const byId = new Map(logs.map((log) => [keyOf(log), log]));
  for (const authorization of logged) {
    const log = byId.get(`${authorization.once.contract} ${authorization.once.id.toLowerCase()}`);
    if (log)
      uses.set(authorization, { ...log, cancels: log.topics[0] === toEventSelector(CANCELLED) });
  }
  return uses;
}

/**
 * The transaction that took the money has the signature in its calldata or, since a solver may pack
 * that, the order's id in its logs. If there is none, the nonce may have been revoked.
 */
async function findSignatures(
  chain: Snapshot,
  account: Address,
  authorizations: readonly Authorization[],
  after: number,
): Promise<Map<Authorization, Use>> {
  const messages = authorizations.flatMap((authorization) =>
    authorization.content.kind === 'message' ? { authorization, ...authorization.content } : [],
  );
  const outflows = await readTokenTransfers(chain, {
    tokens: messages.map(({ token }) => token),
    side: 'from',
    holders: [account],
    after,
  });

  const uses = new Map<Authorization, Use>();
  for (const moves of grouped(outflows, ({ tx }) => tx)) {
    const [{ tx, block }] = moves;
    const candidates = messages.filter(({ token, amount }) =>
      moves.some((move) => move.address === token && move.amount === amount),
    );
    if (candidates.length === 0) continue;

    const [sent, receipt] = await Promise.all([
      chain.rpc({ method: 'eth_getTransactionByHash', params: [tx] }),
      chain.rpc({ method: 'eth_getTransactionReceipt', params: [tx] }),
    ]);
    const logged = receipt?.logs.flatMap(({ topics, data }) => [...topics, data]).join();

    for (const { authorization, signature, orderId } of candidates) {
      if (
        sent?.input.includes(slice(signature, 0, 32).slice(2)) ||
        logged?.includes(orderId.slice(2))
      )
        uses.set(authorization, { tx, block, cancels: false });
    }
  }

  const unfound = messages.filter(({ authorization }) => !uses.has(authorization));
  const revocations = await readLogs(chain, {
    addresses: unfound.map(({ authorization }) => authorization.once.contract),
    events: [INVALIDATED],
    topic: { position: 1, values: [account] },
    after,
  });
  for (const { authorization, token, amount } of unfound) {
    const revoked = revocations.find((log) => revokes(log, authorization.once));
    if (!revoked) continue;

    // A nonce can be revoked after its use, and a solver's calldata need not show the signature.
    const mayBeUsed = outflows.some(
      (move) => move.address === token && move.amount === amount && move.block <= revoked.block,
    );
    if (!mayBeUsed)
      uses.set(authorization, { tx: revoked.tx, block: revoked.block, cancels: true });
  }
  return uses;
}

function revokes({ data }: Log, { id }: Once): boolean {
  const nonce = BigInt(id);
  return wordOf(data, 0) === nonce >> 8n && ((wordOf(data, 1) >> (nonce & 0xffn)) & 1n) === 1n;
}
