<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="repressor" name="A protein that represses its own synthesis after a delay">
    <listOfCompartments>
      <compartment id="cell" size="2"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="P" name="repressor protein" compartment="cell" initialConcentration="0.5"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="rate" value="4"/>
      <parameter id="tau" name="time to make the protein" value="3"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="synthesis" reversible="false">
        <listOfProducts>
          <speciesReference species="P"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci>rate</ci>
              <apply>
                <plus/>
                <cn>1</cn>
                <apply>
                  <power/>
                  <apply>
                    <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol>
                    <ci>P</ci>
                    <ci>tau</ci>
                  </apply>
                  <cn>4</cn>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="decay" reversible="false">
        <listOfReactants>
          <speciesReference species="P"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k</ci><ci>P</ci></apply>
          </math>
          <listOfParameters>
            <parameter id="k" value="1"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
