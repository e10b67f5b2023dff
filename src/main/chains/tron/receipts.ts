import type { Hex } from 'viem';
import { z } from 'zod';
import { tronAddressOf } from '../../../shared/families/tron.ts';
import type { TronCall } from '../../journal/model/records.ts';
import type { Receipt, Receipts } from '../expiring/receipts.ts';
import { behind } from '../node-errors.ts';
import { amount, notFound } from './account.ts';
import { revertReason } from './contracts.ts';
import { logFields, movements, movesIn, type TronLog } from './logs.ts';
import { lastSent, sentSchema } from './sent.ts';
import type { TronSnapshot } from './snapshot.ts';

export type TronReceipt = Receipt & { logs: TronLog[] };

const REASONS: Record<string, string> = {
  REVERT: 'it reverted',
  OUT_OF_ENERGY: 'it ran out of energy',
  OUT_OF_TIME: 'it ran out of time',
};

export const infoSchema = z.object({
  id: z.string(),
  fee: amount,
  blockNumber: z.int(),
  blockTimeStamp: z.int(),
  contractResult: z.array(z.string()).default([]),
  // A transfer of TRX has no result, and is in a block only if it succeeded.
  receipt: z.object({
    result: z
      .string()
      .regex(/^\w{1,40}$/)
      .optional(),
  }),
  result: z.string().optional(),
  log: z.array(z.object(logFields)).default([]),
});

/** A block with no transaction is `[]` or `{}`, by the node's version. */
const blockInfoSchema = z.union([z.array(infoSchema), notFound]);

/** With `visible` left out, addresses are in hex. The memo is `data`. */
export const transactionSchema = z
  .object({
    raw_data: z.object({
      data: z.string().default(''),
      contract: z.tuple([
        z.object({
          parameter: z.object({
            value: z.object({
              owner_address: z.string(),
              contract_address: z.string().optional(),
              data: z.string().default(''),
            }),
          }),
        }),
      ]),
    }),
  })
  .transform(
    ({
      raw_data: {
        data: memo,
        contract: [{ parameter }],
      },
    }) => {
      const { owner_address, contract_address: to, data } = parameter.value;
      const call: TronCall | null = to ? { contract: tronAddressOf(to), data: `0x${data}` } : null;
      return { owner: tronAddressOf(owner_address), call, memo: `0x${memo}` as Hex };
    },
  );

export const tronReceipts: Receipts<'tron'> = {
  byId: (chain, ids) => Promise.all(ids.map((id) => readReceipt(chain, id))),
  movements,
  lastSent,
};

/** It is final only if the solid node has it. */
export function readReceipt(chain: TronSnapshot, id: string): Promise<TronReceipt | null> {
  const from = (api: string): Promise<z.output<typeof infoSchema> | null> =>
    chain.node.ask(
      `${api}/gettransactioninfobyid`,
      { value: id },
      z.union([notFound, infoSchema.refine((info) => info.id === id)]),
    );

  return chain.once(`receipt ${id}`, async () => {
    const latest = await from('wallet');
    const solid =
      latest && latest.blockNumber <= chain.final.number && (await from('walletsolidity'));
    if (!latest) return null;

    const receipt = solid ? toReceipt(solid, true) : toReceipt(latest, false);
    if (latest.receipt.result !== undefined || receipt.error !== null) return receipt;

    // It called no contract, so only the transaction itself says what it paid.
    const schema = z.union([notFound, sentSchema.refine((sent) => sent.id === id)]);
    const sent = await chain.node.ask('wallet/gettransactionbyid', { value: id }, schema);
    if (!sent) throw behind(chain.name);
    return { ...receipt, moves: sent.moves, payments: sent.moves };
  });
}

export function readBlockReceipts(chain: TronSnapshot, num: number): Promise<TronReceipt[]> {
  const isSolid = num <= chain.final.number;
  const path = `${isSolid ? 'walletsolidity' : 'wallet'}/gettransactioninfobyblocknum`;

  return chain.once(`receipts ${num}`, async () =>
    ((await chain.node.ask(path, { num }, blockInfoSchema)) ?? []).map((info) =>
      toReceipt(info, isSolid),
    ),
  );
}

/** Who sent it, and with what calldata and memo. */
export function readTransaction(
  { node, once }: TronSnapshot,
  id: string,
): Promise<z.output<typeof transactionSchema> | null> {
  return once(`transaction ${id}`, () =>
    node.ask('wallet/gettransactionbyid', { value: id }, z.union([notFound, transactionSchema])),
  );
}

export function toReceipt(info: z.output<typeof infoSchema>, final: boolean): TronReceipt {
  const { id, fee, log, receipt, contractResult } = info;
  const { result = 'SUCCESS' } = receipt;
  const hasSucceeded = result === 'SUCCESS' && info.result !== 'FAILED';
  const error = hasSucceeded
    ? null
    : (revertReason(`0x${contractResult[0] ?? ''}`) ??
      REASONS[result] ??
      `it failed with ${result}`);

  const logs = hasSucceeded ? log : [];
  const moves = movesIn(logs);
  const isPlain = logs.every(({ address }) => moves.some(({ token }) => token === address));
  const place = {
    id,
    block: info.blockNumber,
    time: Math.floor(info.blockTimeStamp / 1000),
    final,
  };
  return { ...place, error, fee, moves, payments: isPlain ? moves : null, logs };
}
