// The accounts and the one instruction of Circle's two programs on Solana, from their source.
import { createHash } from 'node:crypto';
import { base58 } from '@scure/base';
import { type Address, bytesToHex, checksumAddress, type Hex, hexToBytes } from 'viem';
import type { SolanaAddress } from '../../../shared/families/solana.ts';
import {
  associatedAccount,
  dataOf,
  derivedAddress,
  instruction,
  readonly,
  SYSTEM_PROGRAM,
  TOKEN_PROGRAM,
  u32,
  writable,
} from '../../chains/solana/programs.ts';
import type { Instruction } from '../../journal/model/records.ts';
import { type Burn, type Message, parseMessage } from './message.ts';
import type { Attested } from './service.ts';

export type TransmitterState = {
  paused: boolean;
  domain: number;
  threshold: number;
  attesters: Address[];
};

/** Its discriminator, and one flag. */
export const USED_NONCE_BYTES = 9;

const RECEIVE_MESSAGE = createHash('sha256')
  .update('global:receive_message')
  .digest()
  .subarray(0, 8);

/** In bytes. Each account begins with Anchor's discriminator. */
const OFFSETS = {
  transmitter: { paused: 136, domain: 137, threshold: 145, attesters: 149 },
  messenger: { feeRecipient: 109 },
  minter: { paused: 72 },
  tokenPair: { localToken: 44 },
};

export const addressOfWord = (word: Hex): SolanaAddress => base58.encode(hexToBytes(word));
export const wordOf = (address: SolanaAddress): Hex => bytesToHex(base58.decode(address));

export const stateAccountOf = (transmitter: SolanaAddress): SolanaAddress =>
  derivedAddress(transmitter, 'message_transmitter');
export const messengerAccountOf = (messenger: SolanaAddress): SolanaAddress =>
  derivedAddress(messenger, 'token_messenger');

export function usedNonceOf(transmitter: SolanaAddress, nonce: Hex): SolanaAddress {
  return derivedAddress(transmitter, 'used_nonce', hexToBytes(nonce));
}

export function tokenPairOf(
  messenger: SolanaAddress,
  { sourceDomain, burnToken }: Pick<Burn, 'sourceDomain' | 'burnToken'>,
): SolanaAddress {
  return derivedAddress(messenger, 'token_pair', `${sourceDomain}`, hexToBytes(burnToken));
}

export function localTokenOf(messenger: SolanaAddress, mint: SolanaAddress): SolanaAddress {
  return derivedAddress(messenger, 'local_token', base58.decode(mint));
}

export function minterOf(messenger: SolanaAddress): SolanaAddress {
  return derivedAddress(messenger, 'token_minter');
}

/** Null for an account that is too short to be one. */
export function transmitterIn(data: Buffer): TransmitterState | null {
  const { paused, domain, threshold, attesters: list } = OFFSETS.transmitter;
  const count = data.length >= list + 4 ? data.readUInt32LE(list) : Infinity;
  if (data.length < list + 4 + 32 * count) return null;

  // Each is an EVM address, padded to 32 bytes.
  const attesters = Array.from({ length: count }, (_, index) => {
    const end = list + 4 + 32 * (index + 1);
    return checksumAddress(bytesToHex(data.subarray(end - 20, end)));
  });
  return {
    paused: data[paused] !== 0,
    domain: data.readUInt32LE(domain),
    threshold: data.readUInt32LE(threshold),
    attesters,
  };
}

export const isMinterPaused = (data: Buffer): boolean => data[OFFSETS.minter.paused] === 1;
export const feeRecipientIn = (data: Buffer): SolanaAddress =>
  keyAt(data, OFFSETS.messenger.feeRecipient);
export const localTokenIn = (data: Buffer): SolanaAddress =>
  keyAt(data, OFFSETS.tokenPair.localToken);

export function receiveMessage(
  {
    transmitter,
    mint,
    feeRecipient,
    caller,
  }: Record<'transmitter' | 'mint' | 'feeRecipient' | 'caller', SolanaAddress>,
  { burn, nonce, bytes, attestation }: Attested,
): Instruction {
  const messenger = addressOfWord(burn.recipient);
  const eventAccountsOf = (program: SolanaAddress) =>
    [derivedAddress(program, '__event_authority'), program].map(readonly);

  const own = [
    { ...writable(caller), isSigner: true as const },
    { address: caller, isSigner: true as const },
    readonly(
      derivedAddress(transmitter, 'message_transmitter_authority', base58.decode(messenger)),
    ),
    readonly(stateAccountOf(transmitter)),
    writable(usedNonceOf(transmitter, nonce)),
    ...[messenger, SYSTEM_PROGRAM].map(readonly),
    ...eventAccountsOf(transmitter),
  ];
  const passedOn = [
    readonly(messengerAccountOf(messenger)),
    readonly(derivedAddress(messenger, 'remote_token_messenger', `${burn.sourceDomain}`)),
    readonly(minterOf(messenger)),
    writable(localTokenOf(messenger, mint)),
    readonly(tokenPairOf(messenger, burn)),
    writable(associatedAccount(feeRecipient, { address: mint, program: TOKEN_PROGRAM })),
    writable(addressOfWord(burn.mintRecipient)),
    writable(derivedAddress(messenger, 'custody', base58.decode(mint))),
    readonly(TOKEN_PROGRAM),
    ...eventAccountsOf(messenger),
  ];
  const lists = [bytes, attestation]
    .map((hex) => hexToBytes(hex))
    .flatMap((list) => [u32(list.length), list]);
  return instruction(transmitter, [...own, ...passedOn], RECEIVE_MESSAGE, ...lists);
}

/** The messages that a transaction gave the transmitter. */
export function messagesIn(
  instructions: readonly Instruction[],
  transmitter: SolanaAddress,
): Message[] {
  return instructions.flatMap((each) => {
    const data = dataOf(each);
    if (
      each.program !== transmitter ||
      data.length < 12 ||
      !RECEIVE_MESSAGE.equals(data.subarray(0, 8))
    )
      return [];
    return parseMessage(bytesToHex(data.subarray(12, 12 + data.readUInt32LE(8)))) ?? [];
  });
}

function keyAt(data: Buffer, offset: number): SolanaAddress {
  return base58.encode(data.subarray(offset, offset + 32));
}
