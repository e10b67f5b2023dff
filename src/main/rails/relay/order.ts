// An order of Relay's settlement protocol. A deposit names it by its id, and so agrees to all of it.
import {
  type Address,
  encodeAbiParameters,
  type Hex,
  hashStruct,
  pad,
  parseAbiParameters,
  recoverMessageAddress,
  type TypedDataDefinition,
} from 'viem';
import { z } from 'zod';
import { sameHex } from '../../../shared/address.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { Plan, Request } from '../../../shared/transfer.ts';
import { fundAndRun } from '../../chains/evm/actions/runner.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { Once } from '../../journal/model/records.ts';
import { address, hash, hex } from '../kit/wire.ts';
import { anyAddress, bytesOf, firstChanged, typesOf, uint } from './fields.ts';
import type { Settings } from './settings.ts';

/** The families on which Relay is used. */
export type Served = 'evm' | ExpiringFamily;

export type RelayRequest = Request<Served, Served>;
export type RelayPlan<From extends Served = Served> = Plan<RelayOrder, From, Served>;

/** A message that pays for an order. `taker` is where the token first sends the money. */
export type Permit = {
  typedData: TypedDataDefinition;
  once: Once;
  taker: Address;
  expiry: number;
  unverified: string[];
  /** What the service wants with the signature. */
  post: { kind: string; api?: string | undefined };
};

/** What the journal keeps of a quote. */
export type RelayOrder = {
  id: Hex;
  /** The id by which Relay's service knows it. */
  requestId: Hex;
  /** Null for a found transfer, since only a quote has it. */
  data: OrderData | null;
  /** For a found transfer: whose tokens the depository took. The default is the account. */
  payer?: string;
  depository: string;
  /** After this, Relay refunds it rather than fill it. */
  fillBy: number;
  seconds: number | null;
  /** Null where the account deposits by a transaction. */
  permit: Permit | null;
};

const time = z.uint32();
const chainName = z.string().max(100);

const orderSchema = z.object({
  version: z.literal('v1'),
  solverChainId: chainName,
  solver: address,
  salt: uint,
  inputs: z.array(
    z.object({
      payment: z.object({ chainId: chainName, currency: anyAddress, amount: uint, weight: uint }),
      refunds: z.array(
        z.object({
          chainId: chainName,
          recipient: anyAddress,
          currency: anyAddress,
          minimumAmount: uint,
          deadline: time,
          extraData: hex,
        }),
      ),
    }),
  ),
  output: z.object({
    chainId: chainName,
    payments: z.array(
      z.object({
        recipient: anyAddress,
        currency: anyAddress,
        minimumAmount: uint,
        expectedAmount: uint,
      }),
    ),
    deadline: time,
    calls: z.array(hex),
    extraData: hex,
  }),
  fees: z.array(
    z.object({
      recipientChainId: chainName,
      recipient: anyAddress,
      currencyChainId: chainName,
      currency: anyAddress,
      amount: uint,
    }),
  ),
});
export type OrderData = z.output<typeof orderSchema>;

export const signedOrderSchema = z.object({
  orderId: hash,
  orderData: orderSchema,
  orderSignature: hex,
});
export type SignedOrder = z.output<typeof signedOrderSchema>;

const ORDER_TYPES = typesOf({
  Order:
    'string version,string solverChainId,address solver,uint256 salt,' +
    'Input[] inputs,Output output,Fee[] fees',
  Input: 'InputPayment payment,InputRefund[] refunds',
  InputPayment: 'string chainId,bytes currency,uint256 amount,uint256 weight',
  InputRefund:
    'string chainId,bytes recipient,bytes currency,uint256 minimumAmount,' +
    'uint32 deadline,bytes extraData',
  Output: 'string chainId,OutputPayment[] payments,uint32 deadline,bytes[] calls,bytes extraData',
  OutputPayment: 'bytes recipient,bytes currency,uint256 minimumAmount,uint256 expectedAmount',
  Fee: 'string recipientChainId,bytes recipient,string currencyChainId,bytes currency,uint256 amount',
});

/**
 * Relay sets an order's deadlines itself, and accepts no others. It never sets one later than this.
 */
const LONGEST_ORDER_SECONDS = 31 * 86_400;

/** Whether its refund on the destination would go to somebody else than the account. */
export function mayRefundRecipient({ account, recipient, order }: RelayPlan): boolean {
  const payees = order.data?.inputs[0]?.refunds.map((refund) => refund.recipient) ?? [recipient];
  return payees.some((payee) => payee !== account);
}

/** Relay refunds in a token that its solver holds. On the destination that may be another, even ETH. */
export function mayRefundOtherToken({ to, order: { data } }: RelayPlan): boolean {
  const refunds = data?.inputs[0]?.refunds ?? [];
  return refunds.some(
    (each) => each.chainId === data?.output.chainId && each.currency !== to.address,
  );
}

/** EIP-712's struct hash, with no domain. */
function orderIdOf({ inputs, output, fees, ...rest }: OrderData): Hex {
  const inBytes = (payout: { recipient: string; currency: string }): object => ({
    ...payout,
    recipient: bytesOf(payout.recipient),
    currency: bytesOf(payout.currency),
  });
  const data = {
    ...rest,
    inputs: inputs.map(({ payment, refunds }) => ({
      payment: { ...payment, currency: bytesOf(payment.currency) },
      refunds: refunds.map(inBytes),
    })),
    output: { ...output, payments: output.payments.map(inBytes) },
    fees: fees.map(inBytes),
  };
  return hashStruct({ types: ORDER_TYPES, primaryType: 'Order', data });
}

function encodeCall({ to, data, value = 0n }: Call): Hex {
  const parameters = parseAbiParameters('(address), (bytes), (uint256)');
  return encodeAbiParameters(parameters, [[to], [data], [value]]).toLowerCase() as Hex;
}

/** The first term in which an order is not what was asked for, or null. */
export async function changedInOrder(
  { orderId, orderData, orderSignature }: SignedOrder,
  { account, recipient, from, to, amount, script }: RelayRequest,
  { origin, destination, solver, fillSeconds }: Settings,
  now: number,
): Promise<string | null> {
  const { inputs, output } = orderData;
  const [[input], [payment]] = [inputs, output.payments];
  if (!input || !payment || inputs.length + output.payments.length > 2) return 'number of payments';

  const { refunds } = input;
  // Relay sends a refund on the destination to the recipient, whatever `refundTo` says.
  const mayGet = (refund: (typeof refunds)[number]): boolean =>
    refund.chainId === destination.name
      ? refund.recipient === recipient ||
        (refund.recipient === account && from.family === to.family)
      : refund.recipient === account;
  const isTimely = ({ deadline }: { deadline: number }): boolean =>
    deadline >= now + fillSeconds && deadline <= now + LONGEST_ORDER_SECONDS;

  const id = orderIdOf(orderData);
  const signer = await recoverMessageAddress({
    message: { raw: id },
    signature: orderSignature,
  }).catch(() => null);

  return firstChanged({
    chain: input.payment.chainId === origin.name && output.chainId === destination.name,
    token: input.payment.currency === from.address && payment.currency === to.address,
    recipient: payment.recipient === (script ? destination.router : recipient),
    // Settlement enforces only the minimum amount.
    amount: payment.minimumAmount >= amount,
    'list of calls':
      output.calls.join() === (script ? fundAndRun(script) : []).map(encodeCall).join(),
    // Settlement trusts this contract that the calls were made.
    'fill contract': !script || sameHex(output.extraData, pad(payment.recipient as Hex)),
    deadline: [output, ...refunds].every(isTimely),
    'refund address': refunds.some((each) => each.chainId === origin.name) && refunds.every(mayGet),
    'refund chain or token': refunds.every(({ chainId, currency }) =>
      chainId === origin.name ? currency === from.address : chainId === destination.name,
    ),
    'order id': orderId === id,
    solver: orderData.solver === solver,
    "solver's signature": signer === solver,
  });
}
