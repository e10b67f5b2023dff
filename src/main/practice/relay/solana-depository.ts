// Stands in for `deposit_token` of Relay's depository program, with its accounts, checks and event.
import {
  type Address,
  address,
  fixCodecSize,
  getAddressCodec,
  getBytesCodec,
  getNullableCodec,
  getStructCodec,
  getU64Codec,
} from '@solana/kit';
import { bytesToHex, hexToBytes } from 'viem';
import type { Account } from '../solana/accounts.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  bytesOf,
  COMPUTE_BUDGET_PROGRAM,
  SYSTEM_PROGRAM,
  solanaAddressOf,
  TOKEN_PROGRAM,
  usdcMint,
} from '../solana/addresses.ts';
import {
  accountsOf,
  argumentsOf,
  dispatch,
  emit,
  eventsIn,
  failCheck,
  failing,
  tagged,
} from '../solana/anchor.ts';
import type { SolanaChain } from '../solana/chain.ts';
import { stockOnce } from '../solana/genesis.ts';
import type { Landed } from '../solana/history.ts';
import { type Call, findPda, type Program, pda } from '../solana/program.ts';
import {
  asMint,
  asToken,
  createTokenAccount,
  TOKEN_PROGRAMS,
  tokenAccountOf,
  transferChecked,
} from '../solana/tokens.ts';
import { addDeposit, type Ledger, type Named, type Seen } from './chain.ts';
import { SOLVER_ROLE } from './contracts.ts';
import type { Quoted } from './quote-book.ts';

/** An estimate. The recorded quote allows 200,000 for the whole deposit. */
const UNITS = 20_000;
const SET_UNIT_LIMIT = '02400d0300';

const LOOKUP_TABLE = solanaAddressOf('relay lookup table');
const LOOKUP_TABLE_PROGRAM = address('AddressLookupTab1e1111111111111111111111111');

const id = fixCodecSize(getBytesCodec(), 32);
const ARGUMENTS = getStructCodec([
  ['amount', getU64Codec()],
  ['id', id],
]);
const EVENT = getStructCodec([
  ['depositor', getAddressCodec()],
  ['token', getNullableCodec(getAddressCodec())],
  ['amount', getU64Codec()],
  ['id', id],
]);

// The program's errors, as far as the last that a deposit can meet.
const fail = failing([
  'TransferRequestAlreadyUsed',
  'InvalidMint',
  'InvalidTokenProgram',
  'Unauthorized',
  'AllocatorSignerMismatch',
  'MessageMismatch',
  'MalformedEd25519Data',
  'MissingSignature',
  'SignatureExpired',
  'InvalidRecipient',
  'InvalidVaultTokenAccount',
]);

export function depositoryAt(program: Address): Program {
  return {
    id: program,
    units: UNITS,
    run: (call) => dispatch(call, { deposit_token: depositToken }),
    install: (chain) => install(chain, program),
  };
}

/** Like the real one, it takes any id any number of times. */
function depositToken(call: Call): void {
  const { amount, id: orderId } = argumentsOf(call, ARGUMENTS);
  const { state, sender, depositor, vault, mint, source, destination, tokenProgram } = accountsOf(
    call,
    {
      state: {},
      sender: { signer: true, mut: true },
      depositor: {},
      vault: {},
      mint: {},
      source: { mut: true },
      destination: { mut: true },
      tokenProgram: {},
      associatedTokenProgram: { program: ASSOCIATED_TOKEN_PROGRAM },
      systemProgram: { program: SYSTEM_PROGRAM },
    },
  );

  const decimals = asMint(call.read(mint))?.decimals;
  if (decimals === undefined || !asToken(call.read(source)))
    failCheck(call, 'AccountNotInitialized');
  if (!TOKEN_PROGRAMS.includes(tokenProgram)) failCheck(call, 'InvalidProgramId');
  if (state !== pda(call.program, 'relay_depository') || vault !== pda(call.program, 'vault'))
    failCheck(call, 'ConstraintSeeds');
  if (source !== tokenAccountOf(sender, mint, tokenProgram))
    failCheck(call, 'ConstraintAssociated');
  if (call.read(mint)?.owner !== tokenProgram) fail(call, 'InvalidMint');
  if (destination !== tokenAccountOf(vault, mint, tokenProgram))
    fail(call, 'InvalidVaultTokenAccount');

  if (!call.read(destination)) call.invoke(createTokenAccount(sender, vault, mint, tokenProgram));

  // The event gives what arrives, which is less where the mint takes a fee.
  const held = (): bigint => asToken(call.read(destination))?.amount ?? 0n;
  const before = held();
  const transfer = { source, destination, authority: sender, mint, amount, decimals };
  call.invoke(transferChecked(transfer, tokenProgram));

  const event = { depositor, token: mint, amount: held() - before, id: orderId };
  emit(call, 'DepositEvent', EVENT.encode(event));
}

function install(chain: SolanaChain, program: Address): void {
  stockOnce(chain, SOLVER_ROLE);

  const state = pda(program, 'relay_depository');
  if (chain.blockAt('processed').read(state)) return;

  const solver = solanaAddressOf(SOLVER_ROLE);
  const vault = findPda(program, ['vault']);
  chain.apply([createTokenAccount(solver, vault.address, usdcMint())]);

  const account = (owner: Address, data: Buffer): Account => {
    return { owner, data, lamports: chain.rentOf(data.length), executable: false };
  };
  // Its owner, its allocator, the vault's bump, and room for a domain separator.
  const fields = [bytesOf(solver), bytesOf(solver), Buffer.of(vault.bump), Buffer.alloc(33)];

  // A lookup table's header: its type, and a slot of deactivation that never comes.
  const header = Buffer.alloc(56).fill(1, 0, 1).fill(0xff, 4, 12);
  const entries = [state, vault.address, usdcMint(), tokenAccountOf(vault.address, usdcMint())];

  chain.setAccounts(
    new Map([
      [state, account(program, tagged('account:RelayDepository', Buffer.concat(fields)))],
      [
        LOOKUP_TABLE,
        account(LOOKUP_TABLE_PROGRAM, Buffer.concat([header, ...entries.map(bytesOf)])),
      ],
    ]),
  );
}

/** Solana has no approval, so a false `spender` takes the place of the vault. */
export function depositStep(program: Address, quoted: Quoted, named: Named): object {
  const { currency, amount } = quoted.order.inputs[0].payment;
  const [user, mint] = [address(quoted.user), address(currency)];
  const vault = address(named.spender ?? pda(program, 'vault'));
  const key = (pubkey: Address, isWritable = false, isSigner = false): object => {
    return { pubkey, isSigner, isWritable };
  };

  const keys = [
    key(pda(program, 'relay_depository')),
    key(user, true, true),
    key(user),
    key(vault),
    key(mint),
    key(tokenAccountOf(user, mint), true),
    key(tokenAccountOf(vault, mint), true),
    key(TOKEN_PROGRAM),
    key(ASSOCIATED_TOKEN_PROGRAM),
    key(SYSTEM_PROGRAM),
  ];
  const body = ARGUMENTS.encode({ amount: BigInt(amount), id: hexToBytes(quoted.orderId) });
  const data = tagged('global:deposit_token', body).toString('hex');

  return {
    instructions: [
      { keys: [], programId: COMPUTE_BUDGET_PROGRAM, data: SET_UNIT_LIMIT },
      { keys, programId: named.target ?? program, data },
    ],
    addressLookupTableAddresses: [LOOKUP_TABLE],
  };
}

export function enterDeposits(ledger: Ledger, { meta }: Landed, seen: Seen): void {
  for (const bytes of eventsIn(meta.logMessages, 'DepositEvent')) {
    const { token, amount, id: orderId } = EVENT.decode(bytes);
    if (token) addDeposit(ledger, bytesToHex(Uint8Array.from(orderId)), { ...seen, token, amount });
  }
}
