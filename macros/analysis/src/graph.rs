//! Walks over directed graphs given as adjacency lists. None of them recurses.

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub struct Components {
    /// The nodes of each component, in ascending order. A component comes after all those that it
    /// leads to.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
    /// Whether each node lies on a cycle.
    pub cyclic: Vec<bool>,
}

/// Finds the strongly connected components, after Tarjan (1972).
pub fn components(edges: &[Vec<usize>]) -> Components {
    const NONE: usize = usize::MAX;
    let count = edges.len();
    let mut found = Components {
        members: Vec::new(),
        of: vec![NONE; count],
        cyclic: vec![false; count],
    };

    // The nodes that have been visited, but whose component is not complete.
    let mut open = Vec::new();
    // For each visited node, its position in `open`, and the lowest one that it is known to reach.
    let mut position = vec![NONE; count];
    let mut lowest = vec![NONE; count];
    // The call stack of the search: each node with the position of its next edge.
    let mut path = Vec::new();

    for root in 0..count {
        if position[root] == NONE {
            path.push((root, 0));
        }

        while let Some((node, edge)) = path.pop() {
            if position[node] == NONE {
                position[node] = open.len();
                lowest[node] = open.len();
                open.push(node);
            }

            if let Some(&next) = edges[node].get(edge) {
                if position[next] == NONE {
                    // The same edge is looked at again once `next` has been searched.
                    path.extend([(node, edge), (next, 0)]);
                    continue;
                }
                if found.of[next] == NONE {
                    lowest[node] = lowest[node].min(lowest[next]);
                    found.cyclic[node] = true;
                }
                path.push((node, edge + 1));
            } else if lowest[node] == position[node] {
                // It reaches nothing older, so it and the open nodes after it are a component.
                let mut members = open.split_off(position[node]);
                members.sort_unstable();
                for &member in &members {
                    found.of[member] = found.members.len();
                }
                found.members.push(members);
            }
        }
    }
    found
}

/// Marks the nodes that a path from any of `roots` reaches, the roots included.
pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&edges[node]);
        }
    }
    seen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_agree_with_reachability_on_every_graph_of_four_nodes() {
        for bits in 0..1u32 << 16 {
            let edges: Vec<Vec<_>> = (0..4)
                .map(|a| (0..4).filter(|b| bits >> (a * 4 + b) & 1 == 1).collect())
                .collect();
            let found = components(&edges);
            let after: Vec<_> = edges
                .iter()
                .map(|next| reachable(&edges, next.iter().copied()))
                .collect();
            for (a, b) in (0..16).map(|pair| (pair / 4, pair % 4)) {
                assert_eq!(found.cyclic[a], after[a][a]);
                assert_eq!(
                    found.of[a] == found.of[b],
                    a == b || after[a][b] && after[b][a]
                );
                assert!(!after[a][b] || found.of[b] <= found.of[a]);
            }
        }
    }
}
