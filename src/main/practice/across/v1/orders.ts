// An order is on no chain, so the quotes are kept in the home. All else follows from the logs.
import { appendFileSync } from 'node:fs';
import { type Address, decodeAbiParameters, type Hex, isAddressEqual, toEventSelector } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { readIfPresent } from '../../../disk.ts';
import type { Chain } from '../../evm/chain.ts';
import { addressOfContract, deploy, isDeployed, loadArtifact } from '../../evm/contracts.ts';
import { followLogs, type Log } from '../../evm/follower.ts';
import { installSolver } from '../../evm/solver-account.ts';
import { practiceFile } from '../../folder.ts';

export const RELAYER_ROLE = 'across v1 relayer';
export const ADAPTER = addressOfContract('across adapter');
export const adapter = loadArtifact('PracticeAcrossAdapter');

const STORED = toEventSelector('PrefundingStored(bytes32,address,uint256)');
const SETTLED = toEventSelector('Settled(bytes32)');

/** Amounts are in base units. */
type Leg = { chainId: number; address: Address; amount: string };

type Order = {
  orderId: Hex;
  externalId: string | null;
  depositor: Address;
  recipient: Address;
  input: Leg;
  output: Leg;
  /** After this it is refunded, and not filled. */
  fillBy: number;
};

export type Progress = Order & Record<'deposit' | 'fill' | 'refund', Log | undefined>;

export type Orders = {
  add(order: Order): void;
  /** Oldest first, and only those that a chain has seen. */
  read(): Promise<Progress[]>;
};

type Ledger = { stored: Map<Hex, Log[]>; settled: Map<Hex, Log> };

export async function installAdapter(chain: Chain): Promise<void> {
  if (await isDeployed(chain, ADAPTER)) return;

  await deploy(chain, 'across adapter', adapter, [addressOfContract(RELAYER_ROLE)]);
  await installSolver(chain, RELAYER_ROLE, ADAPTER);
}

export function openOrders(home: string, chains: readonly Chain[]): Orders {
  const path = practiceFile(home, 'across-quotes.jsonl');
  const orders = (readIfPresent(path)?.toString().split('\n') ?? []).flatMap((line): Order[] => {
    try {
      return [JSON.parse(line)];
    } catch {
      // A line that a crash cut short was never given to anybody.
      return [];
    }
  });
  const readers = chains.map((chain) => [chain.id, followLedger(chain)] as const);

  return {
    add(order) {
      appendFileSync(path, `\n${JSON.stringify(order)}`);
      orders.push(order);
    },

    async read() {
      if (orders.length === 0) return [];
      const ledgers = new Map(
        await Promise.all(readers.map(async ([id, read]) => [id, await read()] as const)),
      );

      return orders.flatMap((order) => {
        const { orderId, input, output } = order;
        const origin = must(ledgers.get(input.chainId));
        const deposit = origin.stored.get(orderId)?.find((log) => pays(log, input));
        const fill = must(ledgers.get(output.chainId)).settled.get(orderId);
        const refund = origin.settled.get(orderId);
        return deposit || fill ? { ...order, deposit, fill, refund } : [];
      });
    },
  };
}

function followLedger(chain: Chain): () => Promise<Ledger> {
  return followLogs<Ledger>(chain, {
    addresses: [ADAPTER],
    topics: [STORED, SETTLED],
    empty: () => ({ stored: new Map(), settled: new Map() }),
    apply({ stored, settled }, log) {
      const witness = must(log.topics[1]);
      if (log.topics[0] === SETTLED) settled.set(witness, log);
      else stored.set(witness, [...(stored.get(witness) ?? []), log]);
    },
  });
}

function pays({ data }: Log, input: Leg): boolean {
  const [token, amount] = decodeAbiParameters([{ type: 'address' }, { type: 'uint256' }], data);
  return isAddressEqual(token, input.address) && amount >= BigInt(input.amount);
}
