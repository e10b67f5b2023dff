import { Skeleton } from '@mantine/core';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Paged } from '../../api/use-paged.ts';
import { Failure } from '../failure.tsx';
import { Loading } from '../loading.tsx';
import { Cells } from './cells.tsx';
import type { Column, Sorting } from './column.ts';
import { followRowLink } from './row-link.tsx';
import classes from './table.module.css';
import { TableHead } from './table-head.tsx';

const ROW_HEIGHT = 38;
/** The heading and the two borders. */
const FRAME_HEIGHT = 34;
/** On a crowded screen, the table keeps room for this many rows and the screen scrolls. */
const FEWEST_ROWS = 7;
/** Browsers draw nothing taller than about 17 million pixels. A longer list scrolls faster instead. */
const MOST_ROWS = 400_000;

type Props<Row> = {
  label: string;
  list: Paged<Row>;
  columns: readonly Column<Row>[];
  keyOf(row: Row): string;
  sorting?: Sorting;
  empty: ReactNode;
};

/** A list of any length. Only the rows on the screen are drawn. */
export function PagedTable<Row>(props: Props<Row>): ReactNode {
  const { list, empty } = props;

  return (
    <>
      <Failure title="This list could not be read" error={list.error} onRetry={list.retry} />
      {list.total === null && !list.error && <Loading>Reading the journal…</Loading>}
      {list.total === 0 && empty}
      {list.total !== null && list.total > 0 && <Rows {...props} total={list.total} />}
    </>
  );
}

function Rows<Row>(props: Props<Row> & { total: number }): ReactNode {
  const { label, list, columns, keyOf, sorting, total } = props;
  const { identity, follow } = list;
  const scroller = useRef<HTMLDivElement>(null);

  const room = Math.min(total, MOST_ROWS);
  const virtualizer = useVirtualizer({
    count: room,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const items = virtualizer.getVirtualItems();
  const first = items[0]?.index ?? 0;

  const skipped = total > room ? Math.round(((total - room) * first) / (room - items.length)) : 0;

  useEffect(() => follow(first + skipped), [follow, first, skipped]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: another list starts at its top
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [identity]);

  return (
    <div
      ref={scroller}
      className={`${classes.frame} ${classes.scroller}`}
      style={{ minHeight: FRAME_HEIGHT + Math.min(total, FEWEST_ROWS) * ROW_HEIGHT }}
    >
      <table className={classes.table} aria-label={label} aria-rowcount={total + 1}>
        <TableHead columns={columns} sorting={sorting} />
        <tbody>
          <Gap rows={first} />
          {items.map((item) => {
            const index = item.index + skipped;
            const row = list.at(index);

            return (
              <tr
                key={row ? keyOf(row) : index}
                className={classes.row}
                style={{ height: ROW_HEIGHT }}
                aria-rowindex={index + 2}
                onClick={followRowLink}
              >
                {row ? <Cells columns={columns} row={row} /> : <Unloaded span={columns.length} />}
              </tr>
            );
          })}
          <Gap rows={room - first - items.length} />
        </tbody>
      </table>
    </div>
  );
}

/** Takes the room of rows that are not drawn. */
function Gap({ rows }: { rows: number }): ReactNode {
  return rows > 0 && <tr aria-hidden style={{ height: rows * ROW_HEIGHT }} />;
}

function Unloaded({ span }: { span: number }): ReactNode {
  return (
    <td colSpan={span}>
      <Skeleton height={10} animate={false} />
    </td>
  );
}
