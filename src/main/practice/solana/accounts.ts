import type { Address } from '@solana/kit';

export type Account = { owner: Address; lamports: bigint; data: Buffer; executable: boolean };

/** Null where there is no account. */
export type Read = (address: Address) => Account | null;

export type Writes = Map<Address, Account | null>;

/** As the block file has it. */
export type SavedWrites = Record<
  string,
  { owner: Address; lamports: string; data: string; executable: boolean } | null
>;

export function overlay(read: Read, writes: Writes): Read {
  return (address) => (writes.has(address) ? (writes.get(address) ?? null) : read(address));
}

export function toSaved(writes: Writes): SavedWrites {
  return Object.fromEntries(
    [...writes].map(([address, account]) => [
      address,
      account && {
        ...account,
        lamports: `${account.lamports}`,
        data: account.data.toString('base64'),
      },
    ]),
  );
}

/** Every version of every account, so that each commitment reads its own block. */
export type Accounts = {
  at(height: number): Read;
  /** A write replaces every version from its height on. */
  write(height: number, writes: SavedWrites): void;
  addresses(): Address[];
};

export function createAccounts(): Accounts {
  const versions = new Map<Address, { height: number; account: Account | null }[]>();

  return {
    at: (height) => (address) =>
      versions.get(address)?.findLast((version) => version.height <= height)?.account ?? null,

    write(height, writes) {
      for (const [address, saved] of Object.entries(writes)) {
        const account = saved && {
          ...saved,
          lamports: BigInt(saved.lamports),
          data: Buffer.from(saved.data, 'base64'),
        };
        const kept = versions.get(address as Address) ?? [];
        kept.length = kept.findLastIndex((version) => version.height < height) + 1;
        kept.push({ height, account });
        versions.set(address as Address, kept);
      }
    },

    addresses: () => [...versions.keys()],
  };
}
