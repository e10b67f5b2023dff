// The state of Circle's two programs, laid out as in circlefin/solana-cctp-contracts.
import {
  type Address,
  type Codec,
  createNoopSigner,
  getAddressCodec,
  getArrayCodec,
  getBooleanCodec,
  getStructCodec,
  getU8Codec,
  getU32Codec,
  getU64Codec,
  getU128Codec,
} from '@solana/kit';
import { getCreateAccountInstruction } from '@solana-program/system';
import {
  getInitializeAccount3Instruction,
  getMintToInstruction,
  getTokenSize,
} from '@solana-program/token';
import { type Hex, hexToBytes, pad } from 'viem';
import { addressOfRole } from '../../evm/roles.ts';
import type { Writes } from '../../solana/accounts.ts';
import {
  addressFrom,
  bytesOf,
  SYSTEM_PROGRAM,
  solanaAddressOf,
  TOKEN_PROGRAM,
  usdcMint,
} from '../../solana/addresses.ts';
import { discriminator, failCheck, tagged } from '../../solana/anchor.ts';
import type { SolanaChain } from '../../solana/chain.ts';
import { type Call, findPda, pda, type Seeds } from '../../solana/program.ts';
import { createTokenAccount } from '../../solana/tokens.ts';
import {
  attesterRoles,
  BURN_LIMIT,
  OPERATOR_ROLE,
  remotesOf,
  SOLANA_DOMAIN,
  solanaPrograms,
} from '../contracts.ts';

const [key, flag, u8, u32] = [getAddressCodec(), getBooleanCodec(), getU8Codec(), getU32Codec()];
const [u64, u128] = [getU64Codec(), getU128Codec()];

const LAYOUTS = {
  MessageTransmitter: getStructCodec([
    ['owner', key],
    ['pendingOwner', key],
    ['attesterManager', key],
    ['pauser', key],
    ['paused', flag],
    ['localDomain', u32],
    ['version', u32],
    ['signatureThreshold', u32],
    ['enabledAttesters', getArrayCodec(key)],
    ['maxMessageBodySize', u64],
  ]),
  UsedNonce: getStructCodec([['isUsed', flag]]),
  TokenMessenger: getStructCodec([
    ['denylister', key],
    ['owner', key],
    ['pendingOwner', key],
    ['messageBodyVersion', u32],
    ['authorityBump', u8],
    ['feeRecipient', key],
    ['minFeeController', key],
    ['minFee', u32],
  ]),
  RemoteTokenMessenger: getStructCodec([
    ['domain', u32],
    ['tokenMessenger', key],
  ]),
  TokenMinter: getStructCodec([
    ['tokenController', key],
    ['pauser', key],
    ['paused', flag],
    ['bump', u8],
  ]),
  TokenPair: getStructCodec([
    ['remoteDomain', u32],
    ['remoteToken', key],
    ['localToken', key],
    ['bump', u8],
  ]),
  LocalToken: getStructCodec([
    ['custody', key],
    ['mint', key],
    ['burnLimitPerMessage', u64],
    ['messagesSent', u64],
    ['messagesReceived', u64],
    ['amountSent', u128],
    ['amountReceived', u128],
    ['bump', u8],
    ['custodyBump', u8],
  ]),
};

type Kind = keyof typeof LAYOUTS;
export type State<K extends Kind> = ReturnType<(typeof LAYOUTS)[K]['decode']>;

/** On Solana, Circle pays out of an account that it has minted to beforehand. */
const CUSTODY_USDC = 10_000_000_000n * 10n ** 6n;

function layoutOf<K extends Kind>(kind: K): Codec<State<K>> {
  return LAYOUTS[kind] as unknown as Codec<State<K>>;
}

export function encodeState<K extends Kind>(kind: K, state: State<K>): Buffer {
  return tagged(`account:${kind}`, layoutOf(kind).encode(state));
}

/** Reads one of the calling program's accounts, with the checks of Anchor's `Account`. */
export function readState<K extends Kind>(call: Call, kind: K, address: Address): State<K> {
  const { owner, data } = call.read(address) ?? failCheck(call, 'AccountNotInitialized');
  if (owner !== call.program) failCheck(call, 'AccountOwnedByWrongProgram');
  if (!discriminator(`account:${kind}`).equals(data.subarray(0, 8))) {
    failCheck(call, 'AccountDiscriminatorMismatch');
  }
  return layoutOf(kind).decode(data, 8);
}

/** A word of a message, or an EVM address, as a public key. */
export function keyOf(word: Hex): Address {
  return addressFrom(hexToBytes(pad(word)));
}

/** Sets both programs up, unless that is done. */
export function installAccounts(chain: SolanaChain): void {
  const { messenger, transmitter } = solanaPrograms();
  const { read } = chain.blockAt('processed');
  if (read(pda(transmitter, 'message_transmitter'))) return;

  const mint = usdcMint();
  const circle = solanaAddressOf(OPERATOR_ROLE);
  const owned = { owner: circle, pendingOwner: SYSTEM_PROGRAM };
  const pausable = { pauser: circle, paused: false };
  const custody = findPda(messenger, ['custody', bytesOf(mint)]);
  const writes: Writes = new Map();

  /** A layout that has no bump ignores it. */
  function put<K extends Kind>(kind: K, seeds: Seeds, state: Omit<State<K>, 'bump'>): Address {
    const owner = kind === 'MessageTransmitter' ? transmitter : messenger;
    const { address, bump } = findPda(owner, seeds);
    const data = encodeState(kind, { ...state, bump } as State<K>);
    writes.set(address, { owner, data, lamports: chain.rentOf(data.length), executable: false });
    return address;
  }

  put('MessageTransmitter', ['message_transmitter'], {
    ...owned,
    ...pausable,
    attesterManager: circle,
    localDomain: SOLANA_DOMAIN,
    version: 1,
    signatureThreshold: 2,
    enabledAttesters: attesterRoles().map((role) => keyOf(addressOfRole(role))),
    maxMessageBodySize: 8_192n,
  });
  put('TokenMessenger', ['token_messenger'], {
    ...owned,
    denylister: circle,
    messageBodyVersion: 1,
    authorityBump: findPda(messenger, ['sender_authority']).bump,
    feeRecipient: circle,
    minFeeController: circle,
    minFee: 0,
  });
  const minter = put('TokenMinter', ['token_minter'], { ...pausable, tokenController: circle });
  const localToken = put('LocalToken', ['local_token', bytesOf(mint)], {
    custody: custody.address,
    mint,
    burnLimitPerMessage: BURN_LIMIT,
    messagesSent: 0n,
    messagesReceived: 0n,
    amountSent: 0n,
    amountReceived: 0n,
    custodyBump: custody.bump,
  });

  for (const { domain, messenger: remote, token } of remotesOf(SOLANA_DOMAIN)) {
    put('RemoteTokenMessenger', ['remote_token_messenger', `${domain}`], {
      domain,
      tokenMessenger: keyOf(remote),
    });
    put('TokenPair', ['token_pair', `${domain}`, hexToBytes(token)], {
      remoteDomain: domain,
      remoteToken: keyOf(token),
      localToken,
    });
  }

  if (!read(custody.address)) stockCustody(chain, custody.address, minter);
  chain.setAccounts(writes);
}

function stockCustody(chain: SolanaChain, custody: Address, minter: Address): void {
  const issuer = createNoopSigner(solanaAddressOf('issuer'));
  const mint = usdcMint();

  chain.apply([
    createTokenAccount(issuer.address, solanaAddressOf(OPERATOR_ROLE), mint),
    getCreateAccountInstruction({
      payer: issuer,
      newAccount: createNoopSigner(custody),
      lamports: chain.rentOf(getTokenSize()),
      space: getTokenSize(),
      programAddress: TOKEN_PROGRAM,
    }),
    getInitializeAccount3Instruction({ account: custody, mint, owner: minter }),
    getMintToInstruction({ mint, token: custody, mintAuthority: issuer, amount: CUSTODY_USDC }),
  ]);
}
