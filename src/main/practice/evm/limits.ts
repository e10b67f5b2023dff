import {
  type Hex,
  isHex,
  parseTransaction,
  recoverTransactionAddress,
  size,
  type TransactionSerializable,
  type TransactionSerialized,
} from 'viem';
import { type Chain, latestHeader, type RpcCall } from './chain.ts';

/** What geth's pool accepts. */
export const MAX_TRANSACTION_BYTES = 128 * 1024;

/** EIP-7825. */
export const MAX_TRANSACTION_GAS = 16_777_216;

/** The default `max-tx-data-size` of Nitro's sequencer, in execution/gethexec/sequencer.go. */
export const MAX_SEQUENCED_BYTES = 95_000;

/** The chain that is as strict as Arbitrum's Nitro. The others are as strict as geth. */
export const NITRO_CHAIN = 'arbitrum';

/** A measure is missing where the transaction is malformed, which anvil refuses by itself. */
type Measures = { bytes?: number; gas?: bigint };

/** Why a real node would turn away a transaction that anvil takes, in that node's words. */
export async function exceededLimit(chain: Chain, call: RpcCall): Promise<string | undefined> {
  const [transaction] = call.params;
  const { bytes = 0, gas = 0n } = isHex(transaction)
    ? { bytes: size(transaction), gas: parsed(transaction)?.gas }
    : await measureUnsigned(chain, Object(transaction));

  if (chain.name === NITRO_CHAIN && bytes > MAX_SEQUENCED_BYTES) return 'oversized data';
  if (bytes > MAX_TRANSACTION_BYTES) {
    return `oversized data: transaction size ${bytes}, limit ${MAX_TRANSACTION_BYTES}`;
  }
  if (gas > MAX_TRANSACTION_GAS) {
    return `transaction gas limit too high (cap: ${MAX_TRANSACTION_GAS}, tx: ${gas})`;
  }
  return undefined;
}

/**
 * Nitro has no mempool, so nothing waits for its nonce or for a lower base fee, and nothing is
 * replaced. The messages are from its execution/gethexec/tx_pre_checker.go. The caller must hold
 * the chain's lock.
 */
export async function outOfSequence(chain: Chain, call: RpcCall): Promise<string | undefined> {
  const [raw] = call.params;
  const transaction = chain.name === NITRO_CHAIN && isHex(raw) ? parsed(raw) : undefined;
  if (!transaction) return undefined;

  const serializedTransaction = raw as TransactionSerialized;
  const sender = await recoverTransactionAddress({ serializedTransaction }).catch(() => undefined);
  if (!sender) return undefined;

  const { nonce = 0, maxFeePerGas, gasPrice = maxFeePerGas ?? 0n } = transaction;
  const baseFee = BigInt((await latestHeader(chain.rpc)).baseFeePerGas);
  if (gasPrice < baseFee) {
    return `max fee per gas less than block base fee: address ${sender}, maxFeePerGas: ${gasPrice} baseFee: ${baseFee}`;
  }

  const next = Number(await chain.rpc('eth_getTransactionCount', sender, 'pending'));
  if (nonce === next) return undefined;
  return `nonce too ${nonce > next ? 'high' : 'low'}: address ${sender}, tx: ${nonce} state: ${next}`;
}

function parsed(raw: Hex): TransactionSerializable | undefined {
  try {
    return parseTransaction(raw);
  } catch {
    return undefined;
  }
}

/** For a transaction that anvil is to sign, and to estimate if it names no gas. */
async function measureUnsigned(chain: Chain, request: Record<string, unknown>): Promise<Measures> {
  const data = request.input ?? request.data;
  const bytes = isHex(data) ? size(data) : undefined;

  try {
    return {
      bytes,
      gas: BigInt(`${request.gas ?? (await chain.rpc('eth_estimateGas', request))}`),
    };
  } catch {
    return { bytes };
  }
}
