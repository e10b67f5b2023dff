// The two messages by which the input settler can take an account's money.
import { type TypedDataDefinition, toHex } from 'viem';
import type { EvmRequest } from '../../../shared/transfer.ts';
import type { AuthorizationRequest } from '../../chains/evm/call.ts';
import { PERMIT2, type Permits } from '../../chains/evm/permits.ts';
import type { Once } from '../../journal/model/records.ts';
import type { Carried } from '../kit/rail.ts';
import type { OifOrder, Scheme } from './order.ts';

const AUTHORIZATION_TYPES = {
  ReceiveWithAuthorization: [
    { name: 'from', type: 'address' },
    { name: 'to', type: 'address' },
    { name: 'value', type: 'uint256' },
    { name: 'validAfter', type: 'uint256' },
    { name: 'validBefore', type: 'uint256' },
    { name: 'nonce', type: 'bytes32' },
  ],
} as const;

const PERMIT2_TYPES = {
  PermitBatchWitnessTransferFrom: [
    { name: 'permitted', type: 'TokenPermissions[]' },
    { name: 'spender', type: 'address' },
    { name: 'nonce', type: 'uint256' },
    { name: 'deadline', type: 'uint256' },
    { name: 'witness', type: 'Permit2Witness' },
  ],
  TokenPermissions: [
    { name: 'token', type: 'address' },
    { name: 'amount', type: 'uint256' },
  ],
  Permit2Witness: [
    { name: 'user', type: 'address' },
    { name: 'expires', type: 'uint32' },
    { name: 'inputOracle', type: 'address' },
    { name: 'outputs', type: 'MandateOutput[]' },
  ],
  MandateOutput: [
    { name: 'oracle', type: 'bytes32' },
    { name: 'settler', type: 'bytes32' },
    { name: 'chainId', type: 'uint256' },
    { name: 'token', type: 'bytes32' },
    { name: 'amount', type: 'uint256' },
    { name: 'recipient', type: 'bytes32' },
    { name: 'callbackData', type: 'bytes' },
    { name: 'context', type: 'bytes' },
  ],
} as const;

/** What the account can sign for this token, best first. Domains are never taken from a service. */
export function schemesFor({ from }: EvmRequest, permits: Permits): Scheme[] {
  const schemes: Scheme[] = [];

  if (permits.eip3009)
    schemes.push({ kind: 'eip3009', domain: permits.domain as Scheme['domain'] });
  if (permits.permit2Allowance > 0n) {
    const domain = { name: 'Permit2', chainId: from.chainId, verifyingContract: PERMIT2 };
    schemes.push({ kind: 'permit2', domain });
  }
  return schemes;
}

/** What lets the signature be used once. Permit2 takes the order's nonce, which the service chose. */
export function onceOf({ id, standard }: OifOrder, { kind, domain }: Scheme): Once {
  const contract = domain.verifyingContract;
  return { kind, contract, id: kind === 'eip3009' ? id : toHex(standard.nonce, { size: 32 }) };
}

export function authorisationOf(transfer: Carried<OifOrder>, scheme: Scheme): AuthorizationRequest {
  const { from, spend, order } = transfer.plan;

  return {
    typedData: messageOf(transfer, scheme),
    once: onceOf(order, scheme),
    token: from.address,
    amount: spend,
    transfer: transfer.id,
    orderId: order.id,
    sendBy: order.standard.fillDeadline,
  };
}

function messageOf({ plan }: Carried<OifOrder>, { kind, domain }: Scheme): TypedDataDefinition {
  const { account, from, spend, order } = plan;
  const { user, nonce, expires, fillDeadline, inputOracle, outputs } = order.standard;

  if (kind === 'eip3009') {
    const payment = { from: account, to: order.inputSettler, value: spend };
    return {
      domain,
      types: AUTHORIZATION_TYPES,
      primaryType: 'ReceiveWithAuthorization',
      message: { ...payment, validAfter: 0n, validBefore: BigInt(fillDeadline), nonce: order.id },
    };
  }
  return {
    domain,
    types: PERMIT2_TYPES,
    primaryType: 'PermitBatchWitnessTransferFrom',
    message: {
      permitted: [{ token: from.address, amount: spend }],
      spender: order.inputSettler,
      nonce,
      deadline: BigInt(fillDeadline),
      witness: { user, expires, inputOracle, outputs },
    },
  };
}
