import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ArrowLeftRight, Layers, ListFilter, UserRound } from 'lucide-react';
import { useLocation } from 'wouter';
import type { Contact } from '../../shared/contact.ts';
import { visible } from '../../shared/parsed.ts';
import type { BatchView, Found, TransferView } from '../../shared/views.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { badgeOf } from '../batches/batch-state.ts';
import { Amount } from '../components/amount.tsx';
import { Tag } from '../components/tag.tsx';
import { shortHex } from '../format/names.ts';
import { asSearched } from '../format/pasted.ts';
import { STATUS_BADGES } from '../format/statuses.ts';
import { shortTime } from '../format/time.ts';
import { paths } from '../routing/paths.ts';
import { useHrefOf } from '../routing/use-href-of.ts';
import { nameOf } from '../transfers/transfer-link.tsx';
import type { Entry } from './entry.ts';
import classes from './palette.module.css';

const TYPING_PAUSE_MS = 100;

type Hit = Omit<Entry, 'run'> & { href: string };

export type Finding = {
  entries: Entry[];
  /** False while the entries are still those of an earlier text. */
  settled: boolean;
  error: Error | null;
};

/** What the journal holds that matches `text`. */
export function useFound(text: string): Finding {
  const [, navigate] = useLocation();
  const hrefOf = useHrefOf();
  const [asked] = useDebouncedValue(text, TYPING_PAUSE_MS);

  const { data, error, isPending, isPlaceholderData } = useQuery(
    useApi().search.queryOptions({
      input: { text: asSearched(asked) },
      enabled: asked !== '',
      placeholderData: asked === '' ? undefined : keepPreviousData,
    }),
  );
  if (text === '') return { entries: [], settled: true, error: null };

  const hitsOf = ({ transfers: { transfers, total, capped }, batches, contacts }: Found): Hit[] => [
    ...contacts.map(contactHit),
    ...batches.map(batchHit),
    ...transfers.map((transfer) => transferHit(transfer, hrefOf({ transfer: transfer.id }))),
    ...(total > transfers.length ? [restHit(capped ? null : total, asked)] : []),
  ];

  return {
    entries: (data ? hitsOf(data) : []).map((hit) => ({ ...hit, run: () => navigate(hit.href) })),
    settled: asked === text && !isPending && !isPlaceholderData,
    error,
  };
}

function contactHit({ name, address }: Contact): Hit {
  return {
    key: address,
    group: 'Payees',
    icon: UserRound,
    label: visible(name),
    detail: shortHex(address),
    href: transfersMatching(address),
  };
}

function batchHit(batch: BatchView): Hit {
  return {
    key: batch.id,
    group: 'Batches',
    icon: Layers,
    label: visible(batch.name),
    detail: shortTime(batch.createdAt),
    aside: <Tag {...badgeOf(batch)} />,
    href: paths.batch(batch.id),
  };
}

function transferHit(transfer: TransferView, href: string): Hit {
  return {
    key: transfer.id,
    group: 'Transfers',
    icon: ArrowLeftRight,
    label: nameOf(transfer),
    detail: visible(transfer.memo ?? ''),
    aside: (
      <>
        <Tag {...STATUS_BADGES[transfer.status]} />
        <span className={classes.amount}>
          <Amount of={transfer} />
        </span>
      </>
    ),
    href,
  };
}

function restHit(total: number | null, text: string): Hit {
  return {
    key: 'all matches',
    group: 'Transfers',
    icon: ListFilter,
    label: `Show all ${total === null ? 'matching transfers' : counted(total, 'transfer')}`,
    href: transfersMatching(text),
  };
}

function transfersMatching(search: string): string {
  return `${paths.transfers}?${new URLSearchParams({ search })}`;
}
