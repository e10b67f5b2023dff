// Calls that change nothing: reads, and simulations. A node runs them on its latest state.
import {
  type Abi,
  type ContractFunctionName,
  type DecodeFunctionResultReturnType,
  decodeAbiParameters,
  decodeFunctionResult,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  type Hex,
  parseAbi,
} from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import {
  abiAddressOf,
  NATIVE_TRX,
  type TronAddress,
  tronAddressOf,
} from '../../../shared/families/tron.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { TronCall } from '../../journal/model/records.ts';
import { notFound, readAccount } from './account.ts';
import type { TronSnapshot } from './snapshot.ts';

/** `error` follows "because". */
export type CallResult = { output: Hex; energy: bigint; error: string | null };

/** USDT's `transfer` returns false when it succeeds, so no result of it is ever read. */
export const TRC20 = parseAbi([
  'function transfer(address to, uint256 amount)',
  'function approve(address spender, uint256 amount)',
  'function balanceOf(address holder) view returns (uint256)',
  'function decimals() view returns (uint8)',
  'function symbol() view returns (string)',
  'function isBlackListed(address holder) view returns (bool)',
]);

const NOBODY = tronAddressOf('0'.repeat(40));
const ERROR_STRING = '0x08c379a0';

/** The TVM's own exceptions come as OTHER_ERROR. Running out of time says only that the node is busy. */
const THROWN_BY_CONTRACT = /\.Program\$(?!OutOfTime)/;

/** A node runs no call unless its `vm.supportConstant` is on. */
const RUNS_NO_CALLS = /does not support constant/;

export const callSchema = z
  .object({
    result: z
      .object({
        result: z.boolean().default(false),
        code: z.string().default('SUCCESS'),
        message: z.string().transform(plainText).optional(),
      })
      .refine(({ code, message = '' }) => isAboutTheCall(code, message)),
    constant_result: z.array(z.string().regex(/^(?:[\da-f]{2})*$/)).default([]),
    energy_used: z.int().default(0),
    transaction: z
      .object({ ret: z.array(z.object({ ret: z.string().optional() })).default([]) })
      .optional(),
  })
  .transform(({ result, constant_result, energy_used, transaction }): CallResult => {
    const output: Hex = `0x${constant_result[0] ?? ''}`;

    // java-tron says `result: true` of a call that reverted, and its docs say false.
    const hasFailed = !result.result || result.message || transaction?.ret[0]?.ret === 'FAILED';
    const error = hasFailed
      ? (revertReason(output) ?? quoted(result.message ?? 'it reverted'))
      : null;
    return { output, energy: BigInt(energy_used), error };
  });

function isAboutTheCall(code: string, message: string): boolean {
  if (code === 'OTHER_ERROR') return THROWN_BY_CONTRACT.test(message);
  if (code === 'CONTRACT_VALIDATE_ERROR') return !RUNS_NO_CALLS.test(message);
  return code === 'SUCCESS' || code === 'CONTRACT_EXE_ERROR';
}

export function hasCode({ node, once }: TronSnapshot, address: TronAddress): Promise<boolean> {
  const schema = z.union([notFound, z.object({ contract_address: z.literal(address) })]);
  return once(
    `code ${address}`,
    async () =>
      (await node.ask('wallet/getcontract', { value: address, visible: true }, schema)) !== null,
  );
}

export function simulateCall(
  { node, once }: TronSnapshot,
  from: TronAddress,
  { contract, data }: TronCall,
): Promise<CallResult> {
  const params = {
    owner_address: from,
    contract_address: contract,
    data: data.slice(2),
    visible: true,
  };
  return once(`call ${from} ${contract} ${data}`, () =>
    node.ask('wallet/triggerconstantcontract', params, callSchema),
  );
}

/** Null where the contract is missing, lacks the function, or reverts. */
export async function tryRead<const A extends Abi, Name extends ContractFunctionName<A>>(
  chain: TronSnapshot,
  contract: TronAddress,
  call: EncodeFunctionDataParameters<A, Name> & { abi: A; functionName: Name },
): Promise<DecodeFunctionResultReturnType<A, Name> | null> {
  const parameters = call as EncodeFunctionDataParameters & { functionName: string };
  const { output, error } = await simulateCall(chain, NOBODY, {
    contract,
    data: encodeFunctionData(parameters),
  });

  try {
    const result = error === null ? decodeFunctionResult({ ...parameters, data: output }) : null;
    return result as DecodeFunctionResultReturnType<A, Name> | null;
  } catch {
    // It answered with something else than the function's result.
    return null;
  }
}

export async function balanceOf(
  chain: TronSnapshot,
  token: TronAddress,
  holder: TronAddress,
): Promise<bigint> {
  if (token === NATIVE_TRX) return (await readAccount(chain, holder))?.balance ?? 0n;

  const args = [abiAddressOf(holder)] as const;
  const balance = await tryRead(chain, token, { abi: TRC20, functionName: 'balanceOf', args });
  if (balance === null) throw new UnavailableError(`${token} on ${chain.name} gave no balance.`);
  return balance;
}

/** Null where the token does not say. */
export function isBlacklisted(
  chain: TronSnapshot,
  token: TronAddress,
  holder: TronAddress,
): Promise<boolean | null> {
  const args = [abiAddressOf(holder)] as const;
  return tryRead(chain, token, { abi: TRC20, functionName: 'isBlackListed', args });
}

/** Why a transfer of a token would fail, or null. USDT itself gives no reason when it reverts. */
export async function whyTransferFails(
  chain: TronSnapshot,
  {
    token,
    from,
    to,
    amount,
  }: { token: TronAddress; from: TronAddress; to: TronAddress; amount: bigint },
): Promise<string | null> {
  const { error } = await simulateCall(chain, from, tokenCall('transfer', token, to, amount));
  return error && (await isBlacklisted(chain, token, from))
    ? "the token's issuer has frozen the account"
    : error;
}

/** An address is written as 20 bytes. USDT takes a word with the 41 too, but other contracts do not. */
export function tokenCall(
  functionName: 'transfer' | 'approve',
  token: TronAddress,
  to: TronAddress,
  amount: bigint,
): TronCall {
  const data = encodeFunctionData({ abi: TRC20, functionName, args: [abiAddressOf(to), amount] });
  return { contract: token, data };
}

export function revertReason(output: Hex): string | null {
  if (!output.startsWith(ERROR_STRING)) return null;
  try {
    return `it reverted with ${quoted(decodeAbiParameters([{ type: 'string' }], `0x${output.slice(10)}`)[0])}`;
  } catch {
    // The caller has a plainer reason.
    return null;
  }
}

/** Some endpoints give a message in hex, and others as it is. */
function plainText(message: string): string {
  return /^(?:[\da-f]{2})+$/.test(message) ? Buffer.from(message, 'hex').toString() : message;
}

export function textOf(message: string): string {
  return quoted(plainText(message));
}
