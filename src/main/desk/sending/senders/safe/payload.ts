import { type Address, type Hex, size } from 'viem';
import type { GasCost } from '../../../../../shared/batch.ts';
import type { Group } from '../../../../../shared/collections.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../../shared/families/evm.ts';
import type { Call } from '../../../../chains/evm/call.ts';
import { fitting, type Publisher } from '../../../../chains/evm/publisher.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import type { Payload } from '../../../../chains/outbox.ts';
import type { SignedAuthorization } from '../../../../journal/model/records.ts';
import type { Db } from '../../../../journal/model/tables.ts';
import { nextAuthorizationNonce } from '../../../../journal/queries/transactions.ts';

/** Calls that run together, one of which uses `id` in the publisher. */
export type Run = Pick<SignedAuthorization, 'purpose' | 'sendBy'> & {
  id: Hex;
  calls: Call[];
  gas: bigint;
  transfers: string[];
};

export type SafeAt = { chain: Snapshot; account: Address; publisher: Publisher };

/** Packs runs into files. Journalling a file counts as signing it: only then can it be saved. */
export async function packForSafe(
  db: Db,
  { chain, account, publisher }: SafeAt,
  runs: readonly Run[],
): Promise<{ gas: GasCost; payload: Payload }> {
  const sender = { account, chainId: chain.config.id };
  const first = await nextAuthorizationNonce(db, sender);
  const files: Group<Run>[] = fitting(publisher, runs, ({ calls }) =>
    calls.reduce((bytes, { data }) => bytes + size(data), 0),
  );

  const nonceOf = (run: Run): number => first - runs.indexOf(run);
  const idOf = (run: Run): string => `${sender.chainId}:${account}:${nonceOf(run)}`;

  const payload: Payload = {
    sign: async (labels) =>
      files.flatMap((file) =>
        file.map((run) => {
          const { id, calls, purpose, sendBy, transfers } = run;
          const signed: SignedAuthorization = {
            ...sender,
            ...labels,
            id: idOf(run),
            chain: chain.name,
            nonce: nonceOf(run),
            purpose,
            sendBy,
            since: chain.final.number,
            once: { kind: 'publisher', contract: publisher.address, id },
            content: {
              kind: 'safe',
              file: idOf(file[0]),
              calls: calls.map(({ to, data }) => ({ to, data })),
              transfers: transfers.length,
            },
            attempts: [{ hash: id, cancels: false, acceptedAt: chain.head.time }],
          };
          return { signed, transfers };
        }),
      ),
    isCurrent: async (inside) => (await nextAuthorizationNonce(inside, sender)) === first,
  };
  return { gas: noGas(chain, files.length), payload };
}

/** Whoever executes a file pays its gas. */
export function noGas({ name, config }: Snapshot, files: number): GasCost {
  const coin = { chain: name, token: config.gasToken, decimals: GAS_TOKEN_DECIMALS };
  return { ...coin, amount: 0n, gas: 0n, balance: 0n, signatures: files, bySafe: true };
}
