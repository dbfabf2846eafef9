use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        input { order: Order }
        output { served: Pizza }
        components {
            o0: Oven = Oven,
            o1: Oven = Oven,
            o2: Oven = Oven,
            o3: Oven = Oven,
            o4: Oven = Oven,
            o5: Oven = Oven,
            o6: Oven = Oven,
            o7: Oven = Oven,
            o8: Oven = Oven,
            o9: Oven = Oven,
            o10: Oven = Oven,
            o11: Oven = Oven,
        }
        couplings {
            input.order -> o0.order;
            o0.done -> output.served;
            input.order -> o1.order;
            o1.done -> output.served;
            input.order -> o2.order;
            o2.done -> output.served;
            input.order -> o3.order;
            o3.done -> output.served;
            input.order -> o4.order;
            o4.done -> output.served;
            input.order -> o5.order;
            o5.done -> output.served;
            input.order -> o6.order;
            o6.done -> output.served;
            input.order -> o7.order;
            o7.done -> output.served;
            input.order -> o8.order;
            o8.done -> output.served;
            input.order -> o9.order;
            o9.done -> output.served;
            input.order -> o10.order;
            o10.done -> output.served;
            input.order -> o11.ordr;
            o11.done -> output.served;
        }
    }
}

fn main() {}
