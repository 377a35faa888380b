use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    Hub(one: Grip, many[2]: Grip, one: bool) {
        states { Free, Held(Grip), Free }
        initial Free;
        initial Held(Grip::Lock);

        Held(g) -[one?g]-> Free;
        Free -[one?_, one!Grip::Lock]-> Free;
        Free -[many?g]-> Held(g);
        Free -[one[0]?_]-> Free;
        Free -[many[2]?_]-> Free;
        Free -[many[?I]?_]-> Free;
        Held(ref g) -> Free;
        7 -> Free;
        Free -[one?bind!(g)]-> Free;
        #[inline]
        Free -> Free;
    }

    NoStart {
        states { Idle }
    }

    NoStates {}

    Sum<const N: usize>(client[N + 1]: Grip) {
        states { Idle }
        initial Idle;
    }
}

fn main() {}
