import { Anchor } from '@mantine/core';
import { ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { transactionUrl } from '../../shared/families/explorer.ts';
import { useNetwork } from '../api/network.ts';

/** A link to a transaction, on chains for which config.json names an explorer. */
export function ExplorerLink({ chain, tx }: { chain: string; tx: string }): ReactNode {
  const { explorer, family } = useNetwork().chains.find(({ name }) => name === chain) ?? {};
  if (!explorer || !family) return null;

  return (
    <Anchor
      href={transactionUrl(explorer, family, tx)}
      target="_blank"
      rel="noreferrer"
      size="xs"
      display="inline-flex"
    >
      Explorer <ArrowUpRight size={13} />
    </Anchor>
  );
}
