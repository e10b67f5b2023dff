import { Anchor } from '@mantine/core';
import { ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { type CaseState, type CaseSummary, parseTicket } from '../../../shared/cases.ts';
import type { Badge } from '../../format/statuses.ts';
import { duration } from '../../format/time.ts';

export const CASE_BADGES: Record<CaseState, Badge> = {
  open: { label: 'Open', tone: 'active' },
  waiting: { label: 'Waiting', tone: 'warn' },
  closed: { label: 'Closed', tone: 'neutral' },
};

/** Ages go on while nothing in the journal changes. */
export const AGE_AGAIN_AFTER_MS = 60_000;

export function ageOf({ ageSeconds }: CaseSummary): string {
  return ageSeconds < 60 ? 'under 1 min' : duration(ageSeconds - (ageSeconds % 60));
}

/** It is checked again here, since a restored journal may have been written by anybody. */
export function TicketLink({ ticket }: { ticket: string | null }): ReactNode {
  const link = ticket === null ? null : parseTicket(ticket);
  if (!link || 'error' in link) return null;

  return (
    <Anchor
      href={link.value}
      title={link.value}
      target="_blank"
      rel="noreferrer"
      display="inline-flex"
      pos="relative"
      style={{ zIndex: 1 }}
    >
      {new URL(link.value).host} <ArrowUpRight size={13} />
    </Anchor>
  );
}
