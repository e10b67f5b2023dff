import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ChangedValue } from '../../shared/audit.ts';
import { visible } from '../../shared/parsed.ts';
import classes from './settings.module.css';

/** Old and new values, whole, since somebody may approve them. */
export function ChangedValues({ changes }: { changes: readonly ChangedValue[] }): ReactNode {
  return (
    <ul className={classes.changes}>
      {changes.map(({ key, before, after }) => (
        <li key={key}>
          <Text inherit span c="dimmed">{`${visible(key)}: `}</Text>
          {before === null ? 'not set' : <del>{visible(before)}</del>}
          {' → '}
          {after === null ? 'not set' : <ins>{visible(after)}</ins>}
        </li>
      ))}
    </ul>
  );
}
