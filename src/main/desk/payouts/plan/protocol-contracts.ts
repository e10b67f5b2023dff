import { unique } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { evmChain } from '../../../../shared/config.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { payeesOf, type Request, type Row } from '../../../../shared/transfer.ts';
import { addressOfOwn, OWN_CONTRACTS } from '../../../chains/evm/own-contracts.ts';
import { RAILS } from '../../../rails/registry.ts';

/** Finds rows that would pay a contract which only passes money along, and can give none back. */
export async function protocolContractsPaid(
  config: Config,
  routed: readonly { row: Row; plan: Request }[],
): Promise<Problem[]> {
  const protocolContracts = new Map<string, Set<string | undefined>>();
  for (const chain of unique(routed.map(({ row }) => row.chain)))
    protocolContracts.set(chain, new Set(await contractsOn(chain, config)));

  return routed.flatMap(({ row, plan }) =>
    payeesOf(plan)
      .filter((payee) => protocolContracts.get(row.chain)?.has(payee))
      .map((payee) => {
        const message = `${payee} is a rail's or a market's own contract on ${row.chain}, where the money would be lost.`;
        return rowProblem(
          row,
          'bad_value',
          message,
          payee === row.recipient ? 'recipient' : 'actions',
        );
      }),
  );
}

async function contractsOn(chain: string, config: Config): Promise<(string | undefined)[]> {
  const rails = await Promise.all(RAILS.map((rail) => rail.contractsOn?.(chain, config) ?? []));
  const settings = evmChain(config, chain);
  if (!settings) return rails.flat();

  const { batchPublisher, multicall, markets } = settings;
  return [
    batchPublisher,
    multicall,
    ...OWN_CONTRACTS.map((name) => addressOfOwn(name)),
    ...rails.flat(),
    ...Object.values(markets).flatMap(({ kind, address }) => (kind === 'contract' ? [] : address)),
  ];
}
