import { type Address, encodeFunctionData, type Hex, parseAbi, recoverAddress, slice } from 'viem';
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { type Lie, THIEF } from '../../../shared/practice-network.ts';
import { isDeployed } from '../evm/contracts.ts';
import {
  type Call,
  type Calls,
  callOf,
  digestOf,
  listOf,
  pack,
  payment,
  typedDataOf,
} from './calls.ts';
import { GUEST, UTILS } from './contracts.ts';
import { Fault } from './faults.ts';
import type { Course, Side } from './ledger.ts';
import { bytes, type Intent } from './quote.ts';
import { execution, walletOf } from './wallet.ts';

export const prepareSchema = z.object({
  intentId: z.string(),
  intentAddress: addressSchema.optional(),
  refundToAddress: addressSchema.optional(),
});

export const buildSchema = prepareSchema.extend({
  intentAddress: addressSchema,
  payload: z.object({ encoded: bytes }),
  signature: bytes,
});

export function prepareRecovery(
  intent: Intent,
  course: Course,
  { intentAddress, refundToAddress = intent.ownerAddress }: z.output<typeof prepareSchema>,
  lie: Lie | null,
): object {
  const side = sideAt(course, intentAddress);
  const { chain, token, address } = side;

  const payee = lie === 'refund' || lie === 'recipient' ? THIEF : refundToAddress;
  const calls = listOf(chain.id, [
    lie === 'amount' ? payment(token, payee, 1n) : sweep(token, payee),
  ]);
  const signed = lie === 'chain' ? { ...calls, chainId: 1 } : calls;

  return {
    intentId: intent.intentId,
    intentProtocol: 'v1.5',
    intentAddress: address,
    chainId: chain.id,
    intentSource: side === course.origin ? 'origin' : 'destination',
    payload: { kind: 'v3_calls_payload', encoded: pack(calls) },
    typedData: typedDataOf(signed, address),
    payloadHash: digestOf(signed, address),
  };
}

/**
 * A plain call, which sweeps TrailsUtils' own balance and so brings nothing back. That is what the
 * service prepares, as 0xsequence-demos/waas-server-wallets reports of its source.
 */
function sweep(token: Address, to: Address): Call {
  const abi = parseAbi(['function sweep(address, address[], bool)']);
  return callOf(UTILS, encodeFunctionData({ abi, args: [to, [token], false] }));
}

export async function buildRecovery(
  { ownerAddress: owner, timedRefundUnlockTimestamp: unlock }: Intent,
  course: Course,
  { intentAddress, payload, signature }: z.output<typeof buildSchema>,
  lie: Lie | null,
): Promise<object> {
  const side = sideAt(course, intentAddress);
  const calls = readPayment(side, payload.encoded);

  const hash = digestOf(calls, intentAddress);
  const signer = await recoverAddress({ hash, signature }).catch(() => null);
  if (signer !== owner) throw new Fault('InvalidArgument', "The signature is not the owner's");

  return {
    to: lie === 'target' ? THIEF : GUEST,
    data: execution(walletOf(owner, side.calls, unlock), calls, signature),
    value: '0',
    chainId: side.chain.id,
    intentAddress,
    requiresDeploy: !(await isDeployed(side.chain, intentAddress)),
    payloadHash: hash,
  };
}

function sideAt({ origin, destination }: Course, wanted: Address | undefined): Side {
  const side = [origin, destination].find(
    ({ address, balance }) => balance > 0n && address === (wanted ?? address),
  );
  if (!side) throw new Fault('InvalidArgument', 'There is no balance to recover');
  return side;
}

/** The service builds any calls that the owner has signed. This takes only a space, and one payment. */
function readPayment({ chain, token }: Side, encoded: Hex): Calls {
  try {
    const call = payment(token, slice(encoded, -52, -32), BigInt(slice(encoded, -32)));
    const calls = { ...listOf(chain.id, [call]), space: `${BigInt(slice(encoded, 1, 21))}` };
    // Sequence's Go library leaves a zero nonce out, and its TypeScript one writes a byte.
    const short = encoded.toLowerCase().replace(/^0x12(.{40})00/, '0x10$1');
    if (pack(calls).toLowerCase() === short) return calls;
  } catch {
    // It is too short.
  }
  throw new Fault('InvalidArgument', 'This stand-in builds only a payment');
}
