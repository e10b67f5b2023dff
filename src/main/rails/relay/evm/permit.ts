// Relay's signature steps. The message is rebuilt here, from the terms that were checked.
import { type Address, numberToHex } from 'viem';
import { z } from 'zod';
import { PERMIT2, type Permits } from '../../../chains/evm/permits.ts';
import { address, hash, hex } from '../../kit/wire.ts';
import { changedInDeposit, type Deposit, decodeCall } from '../deposit.ts';
import { firstChanged, typesOf, uint } from '../fields.ts';
import type { Permit } from '../order.ts';
import { PERMIT_SECONDS, type QuotedSignature } from '../service.ts';

/** What the account may sign for one token, and the pinned contracts that may use it. */
export type Signing = Permits & { approvalProxy: Address; router: Address };

/** Null for a kind of message that the desk does not sign. A transaction may still work. */
export type Reading = { permit: Permit } | { changed: string } | null;

const LEAST_SECONDS = 60;
const MOST_SECONDS = 4 * PERMIT_SECONDS;

const authorizationSchema = z.object({
  from: address,
  to: address,
  value: uint,
  validAfter: uint,
  validBefore: uint,
  nonce: hash,
});

const callSchema = z.object({
  target: address,
  allowFailure: z.boolean(),
  value: uint,
  callData: hex,
});
type InnerCall = z.output<typeof callSchema>;

const permit2Schema = z.object({
  permitted: z.array(z.object({ token: address, amount: uint })),
  spender: address,
  nonce: uint,
  deadline: uint,
  witness: z.object({
    relayer: address,
    refundTo: address,
    nftRecipient: address,
    // The third version of Relay's proxy added it.
    metadata: hex.optional(),
    call3Values: z.array(callSchema),
  }),
});

export function readPermit(
  step: QuotedSignature,
  deposit: Deposit,
  signing: Signing,
  now: number,
): Reading {
  const { primaryType, domain } = step.sign;
  const read =
    primaryType === 'ReceiveWithAuthorization'
      ? readAuthorization
      : primaryType === 'PermitBatchWitnessTransferFrom' && readPermit2;

  const reading = read ? read(step, deposit, signing) : null;
  if (!reading || 'changed' in reading) return reading;

  const { once, expiry } = reading.permit;
  const changed = firstChanged({
    chain: domain?.chainId === BigInt(deposit.chainId),
    target: domain?.verifyingContract === once.contract,
    deadline: expiry >= now + LEAST_SECONDS && expiry <= now + MOST_SECONDS,
  });
  return changed ? { changed } : reading;
}

function readAuthorization(
  { sign, post }: QuotedSignature,
  { account, token, amount }: Deposit,
  { eip3009, domain, approvalProxy }: Signing,
): Reading {
  if (!eip3009 || !domain) return null;

  const { data: message } = authorizationSchema.safeParse(sign.value);
  if (!message) return { changed: 'form of message' };

  const changed = firstChanged({
    payer: message.from === account,
    spender: message.to === approvalProxy,
    amount: message.value === amount,
    'starting time': message.validAfter < message.validBefore - BigInt(LEAST_SECONDS),
  });
  if (changed) return { changed };

  const types = typesOf({
    ReceiveWithAuthorization:
      'address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce',
  });
  return {
    permit: {
      typedData: { domain, types, primaryType: 'ReceiveWithAuthorization', message },
      once: { kind: 'eip3009', contract: token, id: message.nonce },
      taker: approvalProxy,
      expiry: Number(message.validBefore) - 1,
      // The nonce is a hash of the calls that the proxy will make, and the quote does not give them.
      unverified: ['which order the money pays for'],
      post: post.body,
    },
  };
}

function readPermit2({ sign, post }: QuotedSignature, deposit: Deposit, signing: Signing): Reading {
  if (signing.permit2Allowance < deposit.amount) return null;

  const { data: message } = permit2Schema.safeParse(sign.value);
  if (!message) return { changed: 'form of message' };

  const { permitted, witness } = message;
  const calls = readCalls(witness.call3Values, deposit, signing.router);
  const changed =
    firstChanged({
      token: permitted.length === 1 && permitted[0]?.token === deposit.token,
      amount: permitted[0]?.amount === deposit.amount,
      spender: message.spender === signing.approvalProxy,
      'refund address': witness.refundTo === deposit.account,
    }) ?? calls.changed;
  if (changed) return { changed };

  const metadata = witness.metadata === undefined ? '' : 'bytes metadata,';
  const types = typesOf({
    PermitBatchWitnessTransferFrom:
      'TokenPermissions[] permitted,address spender,uint256 nonce,uint256 deadline,' +
      'RelayerWitness witness',
    TokenPermissions: 'address token,uint256 amount',
    RelayerWitness: `address relayer,address refundTo,address nftRecipient,${metadata}Call3Value[] call3Values`,
    Call3Value: 'address target,bool allowFailure,uint256 value,bytes callData',
  });
  const domain = { name: 'Permit2', chainId: deposit.chainId, verifyingContract: PERMIT2 };

  return {
    permit: {
      typedData: { domain, types, primaryType: 'PermitBatchWitnessTransferFrom', message },
      once: { kind: 'permit2', contract: PERMIT2, id: numberToHex(message.nonce, { size: 32 }) },
      taker: signing.router,
      expiry: Number(message.deadline),
      unverified: calls.unverified,
      post: post.body,
    },
  };
}

/**
 * The router is given the amount and no more. So if one call must deposit all of it under the
 * order's id, no other call can do harm.
 */
function readCalls(
  calls: readonly InnerCall[],
  deposit: Deposit,
  router: Address,
): { changed: string | null; unverified: string[] } {
  for (const [index, { target, allowFailure, callData }] of calls.entries()) {
    const call = decodeCall(callData);
    if (allowFailure || !call || call.functionName === 'approve') continue;

    if (call.functionName === 'depositErc20') {
      const changed = changedInDeposit({ to: target, data: callData }, deposit, null);
      return { changed, unverified: [] };
    }

    const [[token], [to], [data], [allowed]] = call.args;
    if (target !== router || !to || !data) return { changed: 'target', unverified: [] };

    const takesAll = allowed === 0n;
    const changed =
      firstChanged({ token: token === deposit.token }) ??
      changedInDeposit({ to, data }, deposit, takesAll ? deposit.amount : (allowed ?? null));

    // All that the router holds is the amount only if nothing has run before.
    return { changed, unverified: takesAll && index > 0 ? ['the calls before the deposit'] : [] };
  }
  return { changed: 'list of calls (none must deposit the money)', unverified: [] };
}
