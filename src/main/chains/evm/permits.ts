// What a token lets an account sign in place of an approval.
import {
  type Address,
  decodeAbiParameters,
  domainSeparator,
  encodeFunctionData,
  type Hex,
  keccak256,
  parseAbi,
  slice,
  stringToHex,
  type TypedDataDomain,
  zeroHash,
} from 'viem';
import type { Read } from './call.ts';
import { allowance } from './erc20.ts';
import { tryReadAll } from './multicall.ts';
import { readCode, type Snapshot } from './snapshot.ts';

/** Uniswap's Permit2 is at this address on nearly every chain. */
export const PERMIT2: Address = '0x000000000022D473030F116dDEE9F6B43aC78BA3';

const ABI = parseAbi([
  'function name() view returns (string)',
  'function version() view returns (string)',
  'function DOMAIN_SEPARATOR() view returns (bytes32)',
  'function PERMIT_TYPEHASH() view returns (bytes32)',
  'function nonces(address owner) view returns (uint256)',
  'function authorizationState(address authorizer, bytes32 nonce) view returns (bool)',
]);

type TokenDomain = TypedDataDomain & { verifyingContract: Address };

const PERMIT_TYPES = {
  Permit: [
    { name: 'owner', type: 'address' },
    { name: 'spender', type: 'address' },
    { name: 'value', type: 'uint256' },
    { name: 'nonce', type: 'uint256' },
    { name: 'deadline', type: 'uint256' },
  ],
} as const;

const PERMIT_TYPEHASH = keccak256(
  stringToHex(`Permit(${PERMIT_TYPES.Permit.map(({ name, type }) => `${type} ${name}`)})`),
);

/** EIP-2612's typed data. */
export type Permit = {
  domain: TokenDomain;
  types: typeof PERMIT_TYPES;
  primaryType: 'Permit';
  message: { owner: Address; spender: Address; value: bigint; nonce: bigint; deadline: bigint };
};

export type Permits = {
  /** Null unless it matches the token's own domain separator. Never take it from a service. */
  domain: TokenDomain | null;
  /** The account's next EIP-2612 nonce, where the token has that. */
  permitNonce: bigint | null;
  eip3009: boolean;
  /** What the account has already allowed Permit2 to take. The desk itself never approves it. */
  permit2Allowance: bigint;
};

export async function readPermits(
  chain: Snapshot,
  token: Address,
  account: Address,
): Promise<Permits> {
  const raw = (data: Hex): Read<Hex> => ({ to: token, data, size: 32, decode: (answer) => answer });

  const [[name, version, separator, nonce, state, allowed, typeHash], permit2, code] =
    await Promise.all([
      tryReadAll(chain, [
        raw(encodeFunctionData({ abi: ABI, functionName: 'name' })),
        raw(encodeFunctionData({ abi: ABI, functionName: 'version' })),
        raw(encodeFunctionData({ abi: ABI, functionName: 'DOMAIN_SEPARATOR' })),
        raw(encodeFunctionData({ abi: ABI, functionName: 'nonces', args: [account] })),
        raw(
          encodeFunctionData({
            abi: ABI,
            functionName: 'authorizationState',
            args: [account, zeroHash],
          }),
        ),
        raw(allowance(token, account, PERMIT2).data),
        raw(encodeFunctionData({ abi: ABI, functionName: 'PERMIT_TYPEHASH' })),
      ]),
      readCode(chain, PERMIT2),
      readCode(chain, account),
    ]);
  // For an account with code, such as one delegated by EIP-7702, USDC and Permit2 ask the code, and
  // ignore the key.
  if (code !== '0x')
    return { domain: null, permitNonce: null, eip3009: false, permit2Allowance: 0n };

  const guess = {
    name: textOf(name) ?? '',
    version: textOf(version) ?? '1',
    chainId: chain.config.id,
    verifyingContract: token,
  };
  const domain =
    separator && domainSeparator({ domain: guess }) === slice(separator, 0, 32) ? guess : null;

  return {
    domain,
    // Maker's DAI has the same views, and a permit with other fields.
    permitNonce:
      domain && nonce && (typeHash ?? PERMIT_TYPEHASH) === PERMIT_TYPEHASH
        ? BigInt(slice(nonce, 0, 32))
        : null,
    eip3009: domain !== null && Boolean(state),
    permit2Allowance: allowed && permit2 !== '0x' ? BigInt(slice(allowed, 0, 32)) : 0n,
  };
}

/** Null where the token has no such permit. */
export async function permitFor(
  chain: Snapshot,
  token: Address,
  terms: Omit<Permit['message'], 'nonce'>,
): Promise<Permit | null> {
  const { domain, permitNonce: nonce } = await readPermits(chain, token, terms.owner);
  if (!domain || nonce === null) return null;

  return { domain, types: PERMIT_TYPES, primaryType: 'Permit', message: { ...terms, nonce } };
}

function textOf(answer: Hex | null | undefined): string | null {
  try {
    return answer ? decodeAbiParameters([{ type: 'string' }], answer)[0] : null;
  } catch {
    return null;
  }
}
