_target_: scripted_clique.ScriptedClique
script: ""
