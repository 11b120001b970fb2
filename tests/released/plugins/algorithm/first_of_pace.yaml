defaults: [first_element, _self_]
format: pace
problems: [vertex_cover, dominating_set]
