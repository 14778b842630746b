//! The graph of long-range connections, on which the specific model starts.

use petgraph::unionfind::UnionFind;

use super::{network::Network, springs::SpringSet};

/// The skeleton's stations: the fixed ones, every train's terminals, and as many others as it
/// takes to hold each component of the station graph together.
pub fn select(network: &Network, fixed: &[bool]) -> Vec<bool> {
    let mut selected = fixed.to_vec();
    for pattern in &network.patterns {
        selected[pattern.stations[0].index()] = true;
        selected[pattern.stations[pattern.hops.len()].index()] = true;
    }
    // A station that no train leaves is a component, or the end of a walk, by itself.
    let mut trains_through = vec![Vec::new(); selected.len()];
    let mut joined = UnionFind::<usize>::new(selected.len());
    for pattern in &network.patterns {
        let terminal = pattern.stations[0].index();
        for station in pattern.stations.iter().map(|station| station.index()) {
            trains_through[station].push(terminal);
            if selected[station] {
                joined.union(terminal, station);
            }
        }
    }
    let mut busiest_first: Vec<usize> = (0..selected.len()).collect();
    busiest_first.sort_by_key(|&station| std::cmp::Reverse(network.trains[station]));
    for station in busiest_first {
        let terminals = &trains_through[station];
        if terminals.is_empty() || terminals.iter().any(|&terminal| !joined.equiv(terminal, terminals[0])) {
            selected[station] = true;
        }
        for &terminal in terminals {
            joined.union(terminal, station);
        }
    }
    for walk in network.walks() {
        if joined.union(walk.a as usize, walk.b as usize) {
            (selected[walk.a as usize], selected[walk.b as usize]) = (true, true);
        }
    }
    selected
}

impl SpringSet<'_> {
    /// Between each train's terminals, and between selected stations that follow each other on it.
    pub fn add_long_range(&mut self, network: &Network, selected: &[bool]) {
        for (index, pattern) in network.patterns.iter().enumerate() {
            let calls: Vec<usize> =
                (0..pattern.stations.len()).filter(|&call| selected[pattern.stations[call].index()]).collect();
            calls.windows(2).for_each(|pair| self.add_connection(index, pair[0], pair[1]));
            if calls.len() > 2 {
                self.add_connection(index, 0, pattern.hops.len());
            }
        }
        for &walk in network.walks().iter().filter(|walk| selected[walk.a as usize] && selected[walk.b as usize]) {
            self.add(walk, 1);
        }
    }
}
