import { Fragment, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { grouped } from '../../shared/collections.ts';
import classes from './navigation.module.css';
import { useListedScreens } from './screens.ts';

export function Navigation(): ReactNode {
  const [current] = useLocation();
  const groups = grouped(useListedScreens(), ({ group = '' }) => group);

  return (
    <nav className={classes.navigation} aria-label="Screens">
      {groups.map((screens) => (
        <Fragment key={screens[0].path}>
          {screens[0].group && <div className={classes.group}>{screens[0].group}</div>}
          {screens.map(({ label, path, icon: Icon, badge: Badge }) => (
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
        </Fragment>
      ))}
    </nav>
  );
}
