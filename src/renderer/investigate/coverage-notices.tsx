import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Investigation, SEARCH_DAYS } from '../../shared/investigation.ts';
import { counted, listed } from '../../shared/words.ts';
import { Copyable } from '../components/copyable.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { ShowMore } from '../components/show-more.tsx';

const YEAR = 365;

type Props = { result: Investigation; days: number | undefined; onDays(days: number): void };

/** What the search covered, what it could not reach, and what it found that is not a transfer. */
export function CoverageNotices({ result, days = SEARCH_DAYS, onDays }: Props): ReactNode {
  const { transfers, deposits, looked, unreached, remarks, incomplete, unmatched } = result;
  if (incomplete) {
    return (
      <Notice tone="warn" title="That is not a whole hash or address">
        <Prose>{incomplete}</Prose>
      </Notice>
    );
  }

  const further = days < YEAR && (
    <Button variant="default" size="xs" onClick={() => onDays(YEAR)}>
      Search a year back
    </Button>
  );

  return (
    <>
      {transfers.length === 0 && !deposits && (
        <Notice tone="neutral" title="No transfer was found" action={further}>
          Looked in {listed(looked)}, and through up to {counted(days, 'day')} of the chains’ logs.
        </Notice>
      )}
      {unmatched && transfers.length > 0 && (
        <Notice
          tone="warn"
          title={`Nothing was found for ${counted(unmatched.length, 'hash or address', 'hashes or addresses')}`}
          action={further}
        >
          <ShowMore items={unmatched} first={3}>
            {(shown) =>
              shown.map((each) => (
                <div key={each}>
                  <Copyable value={each} whole />
                </div>
              ))
            }
          </ShowMore>
        </Notice>
      )}
      {unreached.map(({ place, reason }) => (
        <Notice key={place} tone="warn" title={`Could not look in ${place}, so there may be more`}>
          {reason}
        </Notice>
      ))}
      {remarks.map((remark) => (
        <Notice key={remark} tone="active" title="Seen on the way">
          <Prose>{remark}</Prose>
        </Notice>
      ))}
    </>
  );
}
