import { type Address, encodeAbiParameters, encodePacked, type Hex, keccak256 } from 'viem';
import { FILLED } from './contracts.ts';

export type Output = {
  oracle: Hex;
  settler: Hex;
  chainId: bigint;
  token: Hex;
  amount: bigint;
  recipient: Hex;
  callbackData: Hex;
  context: Hex;
};

/** `user` is whom a refund pays, which need not be whose money it was. */
export type StandardOrder = {
  user: Address;
  nonce: bigint;
  originChainId: bigint;
  expires: number;
  fillDeadline: number;
  inputOracle: Address;
  inputs: readonly (readonly [token: bigint, amount: bigint])[];
  outputs: readonly Output[];
};

/** The only shape that the desk signs: one token in, and one out. */
export type Payout = StandardOrder & {
  inputs: readonly [readonly [token: bigint, amount: bigint]];
  outputs: readonly [Output];
};

/** A signature that the account can give in place of an approval, and the domain it is made in. */
export type Scheme = {
  kind: 'eip3009' | 'permit2';
  domain: { name: string; version?: string; chainId: number; verifyingContract: Address };
};

export type OifOrder = {
  id: Hex;
  /** A refund needs all of it. */
  standard: Payout;
  inputSettler: Address;
  outputSettler: Address;
  seconds: number | null;
  quote: string | null;
  /** For a found transfer: whose tokens the settler took. The default is the account. */
  payer?: Address;
  /** Null where the account opens it by a transaction. `echo` is the service's own JSON of it. */
  signing: (Scheme & { echo: string }) | null;
};

const OUTPUTS = [{ ...FILLED.inputs[3], type: 'tuple[]' }] as const;

export function encodeOutputs(outputs: readonly Output[]): Hex {
  return encodeAbiParameters(OUTPUTS, [outputs]);
}

export function idOf(order: Payout, settler: Address): Hex {
  const { originChainId, user, nonce, expires, fillDeadline, inputOracle } = order;
  const inputs = keccak256(encodePacked(['uint256', 'uint256'], order.inputs[0]));

  return keccak256(
    encodePacked(
      [
        'uint256',
        'address',
        'address',
        'uint256',
        'uint32',
        'uint32',
        'address',
        'bytes32',
        'bytes',
      ],
      [
        originChainId,
        settler,
        user,
        nonce,
        expires,
        fillDeadline,
        inputOracle,
        inputs,
        encodeOutputs(order.outputs),
      ],
    ),
  );
}
