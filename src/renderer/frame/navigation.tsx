import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import classes from './navigation.module.css';
import { useListedScreens } from './screens.ts';

export function Navigation(): ReactNode {
  const [current] = useLocation();

  return (
    <nav className={classes.navigation} aria-label="Screens">
      {useListedScreens().map(({ label, path, icon: Icon, badge: Badge }) => (
        <Link
          key={path}
          href={path}
          className={classes.link}
          aria-current={current.startsWith(path) ? 'page' : undefined}
        >
          <Icon size={16} />
          <span className={classes.label}>{label}</span>
          {Badge && <Badge />}
        </Link>
      ))}
    </nav>
  );
}
