import type { Config } from '../../../../shared/config.ts';
import { chainsOf } from '../../../../shared/config.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { payeesOf, type Request, type Row } from '../../../../shared/transfer.ts';
import { addressOfOwn, OWN_CONTRACTS } from '../../../chains/evm/own-contracts.ts';
import { RAILS } from '../../../rails/registry.ts';

/** Finds rows that would pay a contract which only passes money along, and can give none back. */
export function protocolContractsPaid(
  config: Config,
  routed: readonly { row: Row; plan: Request }[],
): Problem[] {
  const protocolContracts = new Map(
    Object.entries(chainsOf(config, 'evm')).map(
      ([chain, { batchPublisher, multicall, markets }]) => {
        const rails = RAILS.flatMap((rail) => rail.contractsOn?.(chain, config) ?? []);
        const protocols = Object.values(markets).flatMap(({ kind, address }) =>
          kind === 'contract' ? [] : address,
        );
        return [
          chain,
          new Set<string | undefined>([
            batchPublisher,
            multicall,
            ...OWN_CONTRACTS.map((name) => addressOfOwn(name)),
            ...rails,
            ...protocols,
          ]),
        ];
      },
    ),
  );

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
