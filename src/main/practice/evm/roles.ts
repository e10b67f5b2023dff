import { type Address, type Hex, parseEther, parseGwei, toHex } from 'viem';
import { type PrivateKeyAccount, privateKeyToAccount } from 'viem/accounts';
import { UnavailableError } from '../../../shared/errors.ts';
import { practiceKey } from '../../signers/practice.ts';
import { sendInTurn } from './automine.ts';
import type { Chain } from './chain.ts';
import { MAX_TRANSACTION_GAS } from './limits.ts';
import type { Rpc } from './rpc.ts';

export type Call = { to?: Address; data: Hex; value?: bigint };

// No stand-in ever waits for a lower fee, however high someone has set the base fee.
const FEES = { maxFeePerGas: parseGwei('1000000'), maxPriorityFeePerGas: parseGwei('1') };
const GAS_MONEY = parseEther('1000000000');

// Deriving an address is the slowest step of setting a chain up, and always gives the same.
const accounts = new Map<string, PrivateKeyAccount>();

function accountOfRole(role: string): PrivateKeyAccount {
  const account = accounts.get(role) ?? privateKeyToAccount(practiceKey(role));
  accounts.set(role, account);
  return account;
}

export function addressOfRole(role: string): Address {
  return accountOfRole(role).address;
}

export async function giveGas(chain: Chain, role: string, amount = GAS_MONEY): Promise<void> {
  await chain.rpc('anvil_setBalance', addressOfRole(role), toHex(amount));
}

/** Sets a chain up as `role`, one call at a time. Only for a chain that nobody else uses yet. */
export async function setUpAs(chain: Chain, role: string, calls: Call[]): Promise<void> {
  await giveGas(chain, role);
  let nonce = await nonceOf(chain.rpc, role, 'latest');

  for (const call of calls) {
    const raw = await sign(chain, role, call, nonce++);
    const { status } = await chain.rpc<{ status: Hex }>('eth_sendRawTransactionSync', raw);

    if (status !== '0x1') {
      throw new UnavailableError(`Setting up ${chain.name} as "${role}" failed at nonce ${nonce}.`);
    }
  }
}

/** Sends calls in order. Where blocks are timed or held, it does not wait for theirs. */
export function sendAs(chain: Chain, role: string, calls: Call[]): Promise<void> {
  return sendInTurn(chain, async () => {
    chain.recentSenders.add(role);
    let nonce = await nonceOf(chain.rpc, role, 'pending');

    for (const call of calls) {
      await chain.rpc('eth_sendRawTransaction', await sign(chain, role, call, nonce++));
    }
  });
}

export function awaitsBlock(chain: Chain, role: string): Promise<boolean> {
  return chain.atRest(async () => {
    if (!chain.recentSenders.has(role)) return false;

    const pending = await nonceOf(chain.cached, role, 'pending');
    const isWaiting = pending > (await nonceOf(chain.cached, role, 'latest'));
    if (!isWaiting) chain.recentSenders.delete(role);
    return isWaiting;
  });
}

async function nonceOf(rpc: Rpc, role: string, tag: 'latest' | 'pending'): Promise<number> {
  return Number(await rpc<Hex>('eth_getTransactionCount', addressOfRole(role), tag));
}

function sign(chain: Chain, role: string, call: Call, nonce: number): Promise<Hex> {
  const gas = BigInt(MAX_TRANSACTION_GAS);
  return accountOfRole(role).signTransaction({ ...call, ...FEES, chainId: chain.id, gas, nonce });
}
