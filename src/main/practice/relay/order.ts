// Orders as Relay's service writes them, and hashed by hand, so that the desk's hash is checked.
import { base58 } from '@scure/base';
import {
  type Address,
  concat,
  encodeAbiParameters,
  type Hex,
  isHex,
  keccak256,
  pad,
  parseAbiParameters,
  toHex,
} from 'viem';

export type Refund = {
  chainId: string;
  recipient: string;
  currency: string;
  minimumAmount: string;
  deadline: number;
  extraData: Hex;
};

type Input = {
  payment: { chainId: string; currency: string; amount: string; weight: string };
  refunds: Refund[];
};

type Payment = {
  recipient: string;
  currency: string;
  minimumAmount: string;
  expectedAmount: string;
};

export type Order = {
  version: 'v1';
  solverChainId: string;
  solver: Address;
  salt: Hex;
  inputs: [Input];
  output: { chainId: string; payments: [Payment]; calls: Hex[]; deadline: number; extraData: Hex };
  fees: [];
};

export type Tx = { to: Address; data: Hex; value: string };

const PAID = 'InputPayment(string chainId,bytes currency,uint256 amount,uint256 weight)';
const REFUND =
  'InputRefund(string chainId,bytes recipient,bytes currency,uint256 minimumAmount,uint32 deadline,bytes extraData)';
const INPUT = `Input(InputPayment payment,InputRefund[] refunds)${PAID}${REFUND}`;
const PAYMENT =
  'OutputPayment(bytes recipient,bytes currency,uint256 minimumAmount,uint256 expectedAmount)';
const OUTPUT = `Output(string chainId,OutputPayment[] payments,uint32 deadline,bytes[] calls,bytes extraData)${PAYMENT}`;
const FEE =
  'Fee(string recipientChainId,bytes recipient,string currencyChainId,bytes currency,uint256 amount)';
const ORDER = `Order(string version,string solverChainId,address solver,uint256 salt,Input[] inputs,Output output,Fee[] fees)${FEE}${INPUT}${OUTPUT}`;

const text = (value: string): Hex => keccak256(toHex(value));
const word = (value: string | number): Hex => toHex(BigInt(value), { size: 32 });
const list = (words: Hex[]): Hex => keccak256(concat(['0x', ...words]));
const struct = (type: string, ...words: Hex[]): Hex => list([text(type), ...words]);

/** A Solana address counts as its 32 bytes, and a Tron address as 21: with its 0x41, and no checksum. */
function hashAddress(address: string): Hex {
  if (isHex(address)) return keccak256(address);

  const bytes = base58.decode(address);
  return keccak256(bytes.length === 32 ? bytes : bytes.subarray(0, 21));
}

export function hashOrder(order: Order): Hex {
  const [{ payment: paid, refunds }] = order.inputs;
  const { chainId, payments, deadline, calls, extraData } = order.output;

  const input = struct(
    INPUT,
    struct(
      PAID,
      text(paid.chainId),
      hashAddress(paid.currency),
      word(paid.amount),
      word(paid.weight),
    ),
    list(refunds.map(hashRefund)),
  );
  const output = struct(
    OUTPUT,
    text(chainId),
    list(payments.map(hashPayment)),
    word(deadline),
    list(calls.map((call) => keccak256(call))),
    keccak256(extraData),
  );

  const head = [text(order.version), text(order.solverChainId), pad(order.solver), order.salt];
  return struct(ORDER, ...head, list([input]), output, list([]));
}

function hashRefund(refund: Refund): Hex {
  return struct(
    REFUND,
    text(refund.chainId),
    hashAddress(refund.recipient),
    hashAddress(refund.currency),
    word(refund.minimumAmount),
    word(refund.deadline),
    keccak256(refund.extraData),
  );
}

function hashPayment({ recipient, currency, minimumAmount, expectedAmount }: Payment): Hex {
  const amounts = [word(minimumAmount), word(expectedAmount)];
  return struct(PAYMENT, hashAddress(recipient), hashAddress(currency), ...amounts);
}

export function encodeTx({ to, data, value }: Tx): Hex {
  const parameters = parseAbiParameters('address, (bytes), uint256');
  return encodeAbiParameters(parameters, [to, [data], BigInt(value)]);
}
