// Nodes that refuse transactions in the words of Nitro, Bor and geth.
import { formatEther, type Hex, parseTransaction, size } from 'viem';
import { type Meddler, onMethod, rpcError } from './proxy.ts';

type Sent = {
  raw: Hex;
  gas: bigint;
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
  nonce: number;
};

/** Gives the node's words for a transaction that it refuses. */
export type Rule = (sent: Sent) => unknown;

export function refusing(words: Rule): Meddler {
  return onMethod('eth_sendRawTransaction', async (request, forward) => {
    const raw = request.params[0];
    const reason = await words({ raw, ...parseTransaction(raw) } as Sent);
    return reason ? rpcError(request, `${reason}`) : forward();
  });
}

export function sizeLimit(bytes: number): Rule {
  return ({ raw }) => size(raw) > bytes && 'oversized data';
}

export function feeCap(cap: bigint): Rule {
  return ({ gas, maxFeePerGas }) => {
    const [fee, most] = [gas * maxFeePerGas, cap].map((wei) => formatEther(wei));
    return (
      gas * maxFeePerGas > cap && `tx fee (${fee} ether) exceeds the configured cap (${most} ether)`
    );
  };
}

export function leastTip(floor: bigint): Rule {
  return ({ maxPriorityFeePerGas: tip }) =>
    tip < floor &&
    `transaction gas price below minimum: gas tip cap ${tip}, minimum needed ${floor}`;
}

export function oneSlot(nextNonce: () => Promise<number>): Rule {
  return async ({ nonce }) =>
    nonce > (await nextNonce()) && 'in-flight transaction limit reached for delegated accounts';
}
