// The messages that Relay asks for in place of a deposit, and the calls that use their signatures.
import { type Address, type Hex, hashStruct, parseSignature, slice } from 'viem';
import { must } from '../../../shared/collections.ts';
import { callTo } from '../evm/contracts.ts';
import type { Call } from '../evm/roles.ts';
import type { Named } from './chain.ts';
import { DEPOSITORY, depository, PROXY, proxy, ROUTER, router, SOLVER } from './contracts.ts';
import type { Quoted } from './quote-book.ts';

const PERMIT2 = '0x000000000022d473030f116ddee9f6b43ac78ba3';

const fields = (types: Record<string, string>): { name: string; type: string }[] =>
  Object.entries(types).map(([name, type]) => ({ name, type }));

const WITNESS_TYPES = {
  RelayerWitness: fields({
    relayer: 'address',
    refundTo: 'address',
    nftRecipient: 'address',
    metadata: 'bytes',
    call3Values: 'Call3Value[]',
  }),
  Call3Value: fields({
    target: 'address',
    allowFailure: 'bool',
    value: 'uint256',
    callData: 'bytes',
  }),
};

const PERMIT2_TYPES = {
  PermitBatchWitnessTransferFrom: fields({
    permitted: 'TokenPermissions[]',
    spender: 'address',
    nonce: 'uint256',
    deadline: 'uint256',
    witness: 'RelayerWitness',
  }),
  TokenPermissions: fields({ token: 'address', amount: 'uint256' }),
  ...WITNESS_TYPES,
};

const EIP3009_TYPES = {
  ReceiveWithAuthorization: fields({
    from: 'address',
    to: 'address',
    value: 'uint256',
    validAfter: 'uint256',
    validBefore: 'uint256',
    nonce: 'bytes32',
  }),
};

function witnessOf({ user, order, orderId, requestId }: Quoted, target: string = DEPOSITORY) {
  const { currency } = order.inputs[0].payment;
  const { data } = callTo(
    target as Address,
    depository.abi,
    'depositErc20',
    user,
    currency,
    orderId,
  );
  const sweep = callTo(
    ROUTER,
    router.abi,
    'cleanupErc20sViaCall',
    [currency],
    [target],
    [data],
    [0n],
  );

  return {
    relayer: SOLVER,
    refundTo: user,
    nftRecipient: user,
    metadata: requestId,
    call3Values: [{ target: ROUTER, allowFailure: false, value: 0, callData: sweep.data }],
  };
}

function permit2Of({ order, requestId, permit }: Quoted) {
  const { currency: token, amount } = order.inputs[0].payment;
  const nonce = `${BigInt(slice(requestId, 0, 8))}`;
  return { permitted: [{ token, amount }], nonce, deadline: must(permit).deadline };
}

export function messageFor(quoted: Quoted, chainId: number, named: Named): object {
  const { spender = PROXY, target } = named;
  const { kind, deadline } = must(quoted.permit);
  const { currency, amount } = quoted.order.inputs[0].payment;
  const witness = witnessOf(quoted, target);

  if (kind === 'permit2') {
    return {
      types: PERMIT2_TYPES,
      domain: { name: 'Permit2', chainId, verifyingContract: PERMIT2 },
      primaryType: 'PermitBatchWitnessTransferFrom',
      value: { ...permit2Of(quoted), spender, witness },
    };
  }
  return {
    types: EIP3009_TYPES,
    domain: { name: 'USD Coin', version: '2', chainId, verifyingContract: currency },
    primaryType: 'ReceiveWithAuthorization',
    value: {
      from: quoted.user,
      to: spender,
      value: amount,
      validAfter: 0,
      validBefore: deadline,
      nonce: hashStruct({ types: WITNESS_TYPES, primaryType: 'RelayerWitness', data: witness }),
    },
  };
}

export function depositBy(quoted: Quoted, signature: Hex): Call {
  const { kind, deadline } = must(quoted.permit);
  const { currency, amount } = quoted.order.inputs[0].payment;
  const { call3Values, refundTo, nftRecipient, metadata } = witnessOf(quoted);
  const routing = [call3Values, refundTo, nftRecipient, metadata];

  if (kind === 'permit2') {
    const args = [quoted.user, permit2Of(quoted), ...routing, signature];
    return callTo(PROXY, proxy.abi, 'permit2TransferAndMulticall', ...args);
  }
  const { r, s, yParity } = parseSignature(signature);
  const signed = [quoted.user, BigInt(amount), 0n, deadline, 27 + yParity, r, s];
  return callTo(
    PROXY,
    proxy.abi,
    'permit3009TransferAndMulticall',
    [signed],
    [currency],
    ...routing,
  );
}
