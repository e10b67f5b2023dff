// Stands in for the receiving half of Circle's TokenMessengerMinterV2.
import {
  type Address,
  createNoopSigner,
  getAddressCodec,
  getStructCodec,
  getU64Codec,
} from '@solana/kit';
import { getTransferInstruction, type Token } from '@solana-program/token';
import { concat, type Hex, hexToBytes, pad, toHex } from 'viem';
import { bytesOf, TOKEN_PROGRAM } from '../../solana/addresses.ts';
import {
  accountsOf,
  argumentsOf,
  dispatch,
  emitByCall,
  failCheck,
  failingAt,
} from '../../solana/anchor.ts';
import { type Call, type Program, pda } from '../../solana/program.ts';
import { asToken, tokenAccountOf } from '../../solana/tokens.ts';
import { solanaPrograms } from '../contracts.ts';
import { BURN_BYTES, type Field, fieldOf, HEADER_BYTES, numberIn } from '../message.ts';
import { encodeState, keyOf, readState } from './accounts.ts';
import { AUTHORITY_SEED, HANDLER_PARAMS } from './transmitter.ts';

const fail = failingAt({
  InvalidTokenMessenger: 2,
  MalformedMessage: 4,
  InvalidMessageBodyVersion: 5,
  InvalidDestinationDomain: 7,
  InvalidMintRecipient: 9,
  InvalidTokenPair: 11,
  FeeExceedsAmount: 14,
  FeeExceedsMaxFee: 15,
  MessageExpired: 16,
  UnsupportedFinalityThreshold: 17,
  // The minter's errors are a second list, which is numbered from the same start.
  ProgramPaused: 2,
});

const MINT_AND_WITHDRAW = getStructCodec([
  ['mintRecipient', getAddressCodec()],
  ['amount', getU64Codec()],
  ['mintToken', getAddressCodec()],
  ['feeCollected', getU64Codec()],
]);

const LOWEST_FINALITY = 500;

/** An estimate. */
const UNITS = 50_000;

export function messengerProgram(): Program {
  return {
    id: solanaPrograms().messenger,
    units: UNITS,
    run: (call) =>
      dispatch(call, {
        handle_receive_finalized_message: () => receive(call, 0),
        handle_receive_unfinalized_message: () => receive(call, LOWEST_FINALITY),
      }),
  };
}

function receive(call: Call, lowestFinality: number): void {
  const { sourceDomain, sender, finality, body } = argumentsOf(call, HANDLER_PARAMS);
  const accounts = accountsOf(call, {
    authority: { signer: true },
    messenger: {},
    remote: {},
    minter: {},
    localToken: { mut: true },
    pair: {},
    feeAccount: { mut: true },
    recipient: { mut: true },
    custody: { mut: true },
    tokenProgram: { program: TOKEN_PROGRAM },
    eventAuthority: {},
    program: {},
  });
  const messenger = readState(call, 'TokenMessenger', accounts.messenger);
  const remote = readState(call, 'RemoteTokenMessenger', accounts.remote);
  const minter = readState(call, 'TokenMinter', accounts.minter);
  const local = readState(call, 'LocalToken', accounts.localToken);
  const pair = readState(call, 'TokenPair', accounts.pair);
  const feeAccount = readToken(call, accounts.feeAccount);
  const recipient = readToken(call, accounts.recipient);
  readToken(call, accounts.custody);

  const { mint } = local;
  function demandPda(given: Address, expected: Address): void {
    if (given !== expected) failCheck(call, 'ConstraintSeeds');
  }
  const { transmitter } = solanaPrograms();
  demandPda(accounts.authority, pda(transmitter, AUTHORITY_SEED, bytesOf(call.program)));
  if (remote.domain !== sourceDomain) fail(call, 'InvalidDestinationDomain');

  if (body.length < BURN_BYTES) fail(call, 'MalformedMessage');
  // Fields are found by their place in a whole message, so an empty header goes in front.
  const message = concat([pad('0x', { size: HEADER_BYTES }), toHex(body as Uint8Array)]);
  if (Buffer.from(body).readUInt32BE() !== messenger.messageBodyVersion) {
    fail(call, 'InvalidMessageBodyVersion');
  }

  const burnToken = hexToBytes(fieldOf(message, 'burnToken'));
  demandPda(accounts.pair, pda(call.program, 'token_pair', `${sourceDomain}`, burnToken));
  if (pair.localToken !== accounts.localToken) fail(call, 'InvalidTokenPair');
  if (feeAccount.owner !== messenger.feeRecipient) failCheck(call, 'ConstraintTokenOwner');
  if (accounts.feeAccount !== tokenAccountOf(messenger.feeRecipient, mint)) {
    failCheck(call, 'ConstraintAssociated');
  }
  if (recipient.mint !== mint) failCheck(call, 'ConstraintRaw');
  demandPda(accounts.custody, local.custody);

  if (finality < lowestFinality) fail(call, 'UnsupportedFinalityThreshold');
  if (sender !== remote.tokenMessenger) fail(call, 'InvalidTokenMessenger');

  const { amount, fee } = checkAmounts(call, message);
  const mintRecipient = keyOf(fieldOf(message, 'mintRecipient'));
  if (accounts.recipient !== mintRecipient) fail(call, 'InvalidMintRecipient');
  if (minter.paused) fail(call, 'ProgramPaused');

  const from = { source: accounts.custody, authority: createNoopSigner(accounts.minter) };
  const pay = (destination: Address, paid: bigint): void =>
    call.invoke(getTransferInstruction({ ...from, destination, amount: paid }), ['token_minter']);
  if (fee > 0n) pay(accounts.feeAccount, fee);
  pay(mintRecipient, amount - fee);

  const totals = {
    messagesReceived: local.messagesReceived + 1n,
    amountReceived: local.amountReceived + amount,
  };
  call.write(accounts.localToken, encodeState('LocalToken', { ...local, ...totals }));

  const event = { mintRecipient, amount: amount - fee, mintToken: mint, feeCollected: fee };
  emitByCall(call, accounts.eventAuthority, 'MintAndWithdraw', MINT_AND_WITHDRAW.encode(event));
}

function checkAmounts(call: Call, message: Hex): { amount: bigint; fee: bigint } {
  function u64(field: Field): bigint {
    const value = numberIn(message, field);
    return value < 2n ** 64n ? value : fail(call, 'MalformedMessage');
  }
  const [amount, fee] = [u64('amount'), u64('feeExecuted')];
  const [expiry, maxFee] = [u64('expirationBlock'), u64('maxFee')];

  if (expiry !== 0n && expiry <= call.slot) fail(call, 'MessageExpired');
  if (fee >= amount) fail(call, 'FeeExceedsAmount');
  if (fee > maxFee) fail(call, 'FeeExceedsMaxFee');
  return { amount, fee };
}

function readToken(call: Call, address: Address): Token {
  const account = call.read(address) ?? failCheck(call, 'AccountNotInitialized');
  if (account.owner !== TOKEN_PROGRAM) failCheck(call, 'AccountOwnedByWrongProgram');
  return asToken(account) ?? failCheck(call, 'AccountDidNotDeserialize');
}
