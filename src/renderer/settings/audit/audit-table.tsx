import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { AuditEntry } from '../../../shared/audit.ts';
import { visible } from '../../../shared/parsed.ts';
import { Copyable } from '../../components/copyable.tsx';
import { ShowMore } from '../../components/show-more.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Time } from '../../components/time.tsx';
import { shortHex } from '../../format/names.ts';
import { paths } from '../../routing/paths.ts';
import { useOpenTransfer } from '../../routing/use-open-transfer.ts';
import { ChangedValues } from '../changed-values.tsx';

const WRAPPING = { whiteSpace: 'normal', overflowWrap: 'break-word' } as const;

const COLUMNS: readonly Column<AuditEntry>[] = [
  { title: 'When', cell: ({ at }) => <Time at={at} /> },
  { title: 'Who', cell: ({ actor }) => <Clipped text={actor} miw={72} /> },
  {
    title: 'Did',
    cell: ({ act, detail, reason }) => (
      <div style={{ ...WRAPPING, minWidth: 140 }}>
        <span title={act}>
          {act.replace(/\b(0x[0-9a-fA-F]{40}|[\dA-Za-z]{34,44}\b)/, shortHex)}
        </span>
        {detail && <Text inherit span c="dimmed">{` ${detail}`}</Text>}
        {reason && <Clipped text={reason} c="dimmed" />}
      </div>
    ),
  },
  { title: 'Concerning', cell: (entry) => entry.subject && <Subject {...entry} /> },
  {
    title: 'Old and new values',
    cell: ({ changes }) =>
      changes && (
        <ShowMore items={changes} first={4}>
          {(shown) => <ChangedValues changes={shown} />}
        </ShowMore>
      ),
  },
];

export function AuditTable({ entries }: { entries: readonly AuditEntry[] }): ReactNode {
  return (
    <ShortTable
      label="Audit trail"
      columns={COLUMNS}
      rows={entries}
      keyOf={({ seq }) => `${seq}`}
      wraps
    />
  );
}

function Clipped({ text, ...look }: { text: string; c?: string; miw?: number }): ReactNode {
  return (
    <Text inherit lineClamp={3} maw={220} {...look} style={WRAPPING} title={visible(text)}>
      {visible(text)}
    </Text>
  );
}

/** An address has the name that it had at the time, and never today's. */
function Subject({ subject: id, name }: AuditEntry): ReactNode {
  const { hrefOf } = useOpenTransfer();

  if (/^[bt]_\w+$/.test(id)) {
    const [noun, href] = id.startsWith('b_')
      ? ['Batch', paths.batch(id)]
      : ['Transfer', hrefOf(id)];
    return (
      <Anchor component={Link} href={href} inherit>
        {noun} {id}
      </Anchor>
    );
  }
  if (!/^[\w:-]{32,}$/.test(id)) return <Clipped text={id.startsWith('y_') ? (name ?? id) : id} />;

  return (
    <>
      {name && <Clipped text={name} />}
      <Copyable value={id} />
    </>
  );
}
