import { Text, Title } from '@mantine/core';
import { type ReactNode, useId } from 'react';
import classes from './panel.module.css';

type Props = { title: string; note?: ReactNode; children: ReactNode };

export function Panel({ title, note, children }: Props): ReactNode {
  const id = useId();

  return (
    <section className={classes.panel} aria-labelledby={id}>
      <div className={classes.head}>
        <Title order={2} id={id}>
          {title}
        </Title>
        <Text size="xs" c="dimmed">
          {note}
        </Text>
      </div>
      <div className={classes.body}>{children}</div>
    </section>
  );
}

/** A placeholder for an empty panel, which says why it is empty. */
export function Blank({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text c="dimmed" ta="center" m="auto" p="md" maw={380}>
      {children}
    </Text>
  );
}
