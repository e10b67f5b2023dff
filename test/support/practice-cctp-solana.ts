// Apart from practice-cctp.ts, so that a test of EVM chains does not load @solana/kit.
import { AccountRole, type Address, type Instruction, isSolanaError } from '@solana/kit';
import { type Hex, hexToBytes } from 'viem';
import { OPERATOR_ROLE, solanaPrograms } from '../../src/main/practice/cctp/contracts.ts';
import { fieldOf, numberIn } from '../../src/main/practice/cctp/message.ts';
import { keyOf } from '../../src/main/practice/cctp/solana/accounts.ts';
import { RECEIVE_PARAMS } from '../../src/main/practice/cctp/solana/transmitter.ts';
import {
  bytesOf,
  SYSTEM_PROGRAM,
  solanaAddressOf,
  TOKEN_PROGRAM,
  usdcMint,
} from '../../src/main/practice/solana/addresses.ts';
import { eventAuthorityOf, tagged } from '../../src/main/practice/solana/anchor.ts';
import { pda } from '../../src/main/practice/solana/program.ts';
import { tokenAccountOf } from '../../src/main/practice/solana/tokens.ts';
import type { Practice } from './practice.ts';
import { connectSolana } from './practice-solana.ts';

type Signed = { message: Hex; attestation: Hex };

/** Gives the signature. A failure's message is the transaction's logs. */
export async function mintOnSolana(
  practice: Practice,
  role: string,
  signed: Signed,
): Promise<string> {
  const solana = connectSolana(practice);
  await solana.stock(role, 0, 1);

  return solana.sendAs(role, [receiveInstruction(solanaAddressOf(role), signed)]).catch((cause) => {
    if (!isSolanaError(cause) || !('logs' in cause.context)) throw cause;
    throw new Error(cause.context.logs?.join('\n'), { cause });
  });
}

export function receiveInstruction(payer: Address, { message, attestation }: Signed): Instruction {
  const { messenger, transmitter } = solanaPrograms();
  const source = `${numberIn(message, 'sourceDomain')}`;
  const mint = usdcMint();
  const { READONLY, READONLY_SIGNER, WRITABLE, WRITABLE_SIGNER } = AccountRole;

  const accounts: [Address, AccountRole?][] = [
    [payer, WRITABLE_SIGNER],
    [payer, READONLY_SIGNER],
    [pda(transmitter, 'message_transmitter_authority', bytesOf(messenger))],
    [pda(transmitter, 'message_transmitter')],
    [pda(transmitter, 'used_nonce', hexToBytes(fieldOf(message, 'nonce'))), WRITABLE],
    [messenger],
    [SYSTEM_PROGRAM],
    [eventAuthorityOf(transmitter)],
    [transmitter],

    [pda(messenger, 'token_messenger')],
    [pda(messenger, 'remote_token_messenger', source)],
    [pda(messenger, 'token_minter')],
    [pda(messenger, 'local_token', bytesOf(mint)), WRITABLE],
    [pda(messenger, 'token_pair', source, hexToBytes(fieldOf(message, 'burnToken')))],
    [tokenAccountOf(solanaAddressOf(OPERATOR_ROLE), mint), WRITABLE],
    [keyOf(fieldOf(message, 'mintRecipient')), WRITABLE],
    [pda(messenger, 'custody', bytesOf(mint)), WRITABLE],
    [TOKEN_PROGRAM],
    [eventAuthorityOf(messenger)],
    [messenger],
  ];
  const params = { message: hexToBytes(message), attestation: hexToBytes(attestation) };

  return {
    programAddress: transmitter,
    accounts: accounts.map(([address, role = READONLY]) => ({ address, role })),
    data: tagged('global:receive_message', RECEIVE_PARAMS.encode(params)),
  };
}
