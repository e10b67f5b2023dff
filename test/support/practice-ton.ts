// The practice network's TON side. Imports no test runner, so that any can use it.
import { Address, beginCell } from '@ton/core';
import { TonClient } from '@ton/ton';
import type { Practice } from './practice.ts';

export type PracticeTon = {
  client: TonClient;
  /** Throws toncenter's error. */
  rpc(method: string, params: object): Promise<any>;
  /** Funds any address, and answers once it has arrived. `item` is the index of a new PASS. */
  give(to: Holder, gift: { ton?: bigint; usdt?: bigint; nft?: true }): Promise<{ item?: number }>;
  /** Stops or resumes including external messages. */
  hold(held: boolean): Promise<void>;
  tonBalance(holder: Holder): Promise<bigint>;
  /** Of USDT, unless another master is named. */
  jettonBalance(holder: Holder, master?: Holder): Promise<bigint>;
  /** In the EQ form. */
  ownerOfPass(item: number | bigint): Promise<string>;
};

type Holder = Address | string;

export function tonOf({ config }: Practice): PracticeTon {
  const { rpc: urls, tokens } = config.chains.ton!;
  const client = new TonClient({ endpoint: urls[0]! });
  const parse = (holder: Holder): Address => Address.parse(`${holder}`);

  async function rpc(method: string, params: object): Promise<any> {
    const body = JSON.stringify({ id: 1, jsonrpc: '2.0', method, params }, (_, part) =>
      typeof part === 'bigint' ? `${part}` : part,
    );
    const { ok, result, error } = await (await fetch(urls[0]!, { method: 'POST', body })).json();
    if (!ok) throw new Error(error);
    return result;
  }

  return {
    client,
    rpc,
    give: (to, gift) => rpc('practice_give', { address: `${to}`, ...gift }),
    hold: (held) => rpc('practice_hold', { held }),
    tonBalance: (holder) => client.getBalance(parse(holder)),

    async jettonBalance(holder, master = tokens.USDT!.address) {
      if (!(await client.isContractDeployed(parse(master)))) return 0n;

      const cell = beginCell().storeAddress(parse(holder)).endCell();
      const found = await client.runMethod(parse(master), 'get_wallet_address', [
        { type: 'slice', cell },
      ]);
      const wallet = await client.runMethodWithError(found.stack.readAddress(), 'get_wallet_data');
      return wallet.exit_code === 0 ? wallet.stack.readBigNumber() : 0n;
    },

    async ownerOfPass(item) {
      const found = await client.runMethod(
        parse(tokens.PASS!.address),
        'get_nft_address_by_index',
        [{ type: 'int', value: BigInt(item) }],
      );
      const { stack } = await client.runMethod(found.stack.readAddress(), 'get_nft_data');
      return `${stack.skip(3).readAddress()}`;
    },
  };
}

export function dropTon(config: any): void {
  delete config.chains.ton;
  delete config.chains.tac;
  delete config.rails.tac;
  delete config.accounts.treasury.ton;
}
